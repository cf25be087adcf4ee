/**
 * Readies a VM for one script. A run is start, then the pending jobs, then finish.
 *
 * @param {string} wrapped a function that runs the script's top level and returns its transform
 * @param {number} maxResult in bytes
 * @param {number} maxLogBytes
 * @param {string} overResult the message for a result past maxResult
 * @param {string} noTransform the message for a script without a transform
 * @returns {{start: (context: string, exact: boolean) => void, finish: () => string, allocate: () => void}}
 */
(function (wrapped, maxResult, maxLogBytes, overResult, noTransform) {
  "use strict";

  // The script may replace these, or add to the global object.
  const { parse, stringify, rawJSON } = JSON;
  const { Error, Promise, String, BigInt, ArrayBuffer } = globalThis;
  const { keys } = Object;
  const global = globalThis;

  /** @type {(line: string) => boolean} whether there is room for more */
  const writeLog = global.writeLog;
  /** @type {(json: string) => string} json cut down to its nulls, or "" if it has none */
  const findNulls = global.findNulls;
  delete global.writeLog;
  delete global.findNulls;

  /** @type {() => Function | undefined} */
  const topLevel = (0, eval)(wrapped);

  /** @type {"pending" | "returned" | "threw"} */
  let state = "pending";
  /** @type {unknown} */
  let outcome;
  let logging = true;
  let runs = 0;

  // This keeps every digit without a replacer, in the script's own calls too.
  Object.defineProperty(BigInt.prototype, "toJSON", {
    value() {
      return rawJSON(String(this));
    },
    writable: true,
    configurable: true,
  });

  /** @param {unknown[]} values */
  function log(...values) {
    if (logging) logging = writeLog(values.map(show).join(" ").slice(0, maxLogBytes + 1));
  }
  Object.defineProperty(global, "console", {
    value: { log, info: log, warn: log, error: log, debug: log },
    writable: true,
    configurable: true,
  });

  /** @param {unknown} value @returns {string} */
  function show(value) {
    if (typeof value !== "object" || value instanceof Error) return String(value);
    try {
      return stringify(value) ?? "undefined";
    } catch (error) {
      return `[${error}]`;
    }
  }

  /** @type {(key: string, value: unknown, parsed: {source: string}) => unknown} */
  function keepDigits(_, value, parsed) {
    if (typeof value !== "number" || (value < 2 ** 53 && value > -(2 ** 53))) return value;
    if (!/^-?\d+$/.test(parsed.source)) return value;
    const whole = BigInt(parsed.source);
    return whole > 2n ** 53n || whole < -(2n ** 53n) ? whole : value;
  }

  /**
   * Finds a number that was silently written as null.
   *
   * @param {any} value
   * @param {object | null} nulls where in value to look
   * @returns {string | undefined} such as ".lines[0].total is NaN"
   */
  function findNotFinite(value, nulls) {
    if (typeof value?.toJSON === "function") value = value.toJSON();
    if (nulls === null) return typeof value === "number" ? ` is ${value}` : undefined;
    for (const name of keys(nulls)) {
      const found = findNotFinite(value?.[name], nulls[name]);
      if (found) return (Array.isArray(value) ? `[${name}]` : `.${name}`) + found;
    }
  }

  /** @param {unknown} value @returns {string} */
  function encode(value) {
    if (value === undefined) return "null";
    let text;
    try {
      text = stringify(value);
    } catch (error) {
      if (error?.message === "circular reference") throw "the result is circular: a part of it contains itself";
      throw error;
    }
    if (text === undefined) throw `the result is of type ${typeof value}, which is not JSON`;
    if (text.length > maxResult) throw overResult;
    const nulls = findNulls(text);
    const found = nulls && findNotFinite(value, parse(nulls));
    if (found) throw `result${found}, which JSON cannot hold`;
    return text;
  }

  /** @param {"returned" | "threw"} how @param {unknown} what */
  function settle(how, what) {
    state = how;
    outcome = what;
  }

  return {
    start(context, exact) {
      // Assigning to a name that was never declared leaves a global behind.
      for (const name of keys(global)) Reflect.deleteProperty(global, name);
      const run = ++runs;
      logging = true;
      state = "pending";
      try {
        const transform = topLevel();
        if (!transform) throw noTransform;
        const value = transform(exact ? parse(context, keepDigits) : parse(context));
        if (!(value instanceof Promise)) return settle("returned", value);
        value.then(
          (result) => run === runs && settle("returned", result),
          (error) => run === runs && settle("threw", error),
        );
      } catch (error) {
        settle("threw", error);
      }
    },

    finish() {
      const value = outcome;
      outcome = undefined;
      if (state === "pending") throw "transform returned a promise that never settles";
      if (state === "threw") throw value instanceof Error ? value : show(value);
      return encode(value);
    },

    // This is too large for the spare room that the engine keeps, so it meets the memory limit.
    allocate() {
      new ArrayBuffer(2048);
    },
  };
})
