// Suggests the browser's time zones in the store form.
"use strict";
document.getElementById("time-zones")?.append(...Intl.supportedValuesOf("timeZone").map((zone) => new Option("", zone)));
