package mapper

import (
	"slices"
	"strings"
)

// synonyms has a line for each meaning: the word that stands for it, and then
// the others in English, Portuguese and Spanish. All are singular, with no accents.
//
//nolint:misspell // Spanish
var synonyms = byFirstWord(`
order pedido orden sale venda venta ticket invoice receipt purchase comanda
line row linha linea detalle
product item iten produto producto article articulo artigo
quantity qty qtd qtde quant quantidade cantidad cant
total totale
amount value valor monto importe montante sum vlr amt
price preco precio
unit unitario unitaria
tax imposto impuesto vat iva
discount desconto descuento
fee taxa tarifa
tip gorjeta propina gratuity
cent centavo centimo
currency moeda moneda divisa
customer client cliente buyer comprador payer guest consumer consumidor
store shop loja tienda restaurant restaurante branch filial sucursal
payment pagamento pago financial
method metodo forma meio medio
shipping delivery fulfillment fulfilment entrega envio frete
channel canal
date day dia fecha datetime timestamp time dt hora
created create creation placed criado criacao creado creacion emissao emision issued
updated update modified atualizado actualizado
id identifier identificador uuid
code codigo cod
number num no nr nro numero
reference ref referencia
name nome nombre
lastname surname sobrenome apellido
title titulo
description desc descricao descripcion
note comment remark observacao observacoe obs observacion observacione comentario
status situacao
state province uf provincia estado
type kind tipo
category categoria
email mail correo
phone telephone tel mobile telefone fone celular telefono
address endereco direccion
city cidade ciudad
country pai
zip zipcode postcode cep
table mesa`)

// phrases are two words with one meaning.
var phrases = map[[2]string]string{
	{"e", "email"}: "email", {"email", "address"}: "email", {"phone", "number"}: "phone",
	{"first", "name"}: "firstname", {"given", "name"}: "firstname", {"primeiro", "name"}: "firstname",
	{"last", "name"}: "lastname", {"family", "name"}: "lastname", {"full", "name"}: "name",
	{"postal", "code"}: "zip", {"code", "postal"}: "zip", {"zip", "code"}: "zip",
	{"product", "code"}: "sku", {"code", "product"}: "sku", {"sku", "code"}: "sku",
	{"line", "product"}: "line", {"sub", "total"}: "subtotal", {"grand", "total"}: "total",
	{"currency", "code"}: "currency", {"table", "number"}: "table", {"number", "table"}: "table",
	{"unit", "price"}: "price", {"unit", "amount"}: "price", {"price", "unit"}: "price", {"amount", "unit"}: "price",
}

// likeness holds words that often, but not always, mean the same.
var likeness = map[[2]string]float64{
	{"amount", "total"}: .9, {"code", "number"}: .85, {"code", "reference"}: .75, {"number", "reference"}: .7,
	{"code", "id"}: .68, {"id", "number"}: .65, {"instruction", "note"}: .8, {"method", "type"}: .8,
}

// likenessInItem adds those that do so only on an order's line.
var likenessInItem = map[[2]string]float64{
	{"name", "title"}: .85, {"description", "name"}: .75, {"description", "title"}: .7,
	{"amount", "price"}: .7, {"code", "sku"}: .8,
}

type words []string

func (w words) has(word string) bool { return slices.Contains(w, word) }

func (w words) hasAny(others words) bool { return slices.ContainsFunc(w, others.has) }

func (w words) allIn(others words) bool {
	return !slices.ContainsFunc(w, func(word string) bool { return !others.has(word) })
}

func (w words) without(others words) words { return slices.DeleteFunc(slices.Clone(w), others.has) }

func list(text string) words { return strings.Fields(text) }

var (
	fillers = list("of the in de do da del la el em en")
	// wrappers hold other fields without saying whose they are.
	wrappers = list("data dado dato body payload resource object attribute field property record entry detail " +
		"result request input param metadata meta info event summary order")
	// minor words can be missing on either side without changing the meaning.
	minor = list("created business gross default contact set money")
	// A charge is a sum that is not the total, whatever other words come with it.
	charges     = list("subtotal tax discount fee tip")
	sums        = list("total amount price")
	money       = slices.Concat(sums, charges)
	identifiers = list("id code number name reference")
	lineWords   = list("line product")
	personal    = list("email phone firstname lastname address city zip state country")
	// common words mean little until it is known whose they are.
	common = slices.Concat(money, identifiers, minor, lineWords,
		list("date updated type status quantity sku note title description text message content url version method key token"))
	// vague keys are what chat services and key-value lists call anything at all.
	vague = list("value name id code key text title description content message type data")
)

func byFirstWord(table string) map[string]string {
	meanings := map[string]string{}
	for line := range strings.Lines(table) {
		all := strings.Fields(line)
		for _, word := range all {
			meanings[word] = all[0]
		}
	}
	return meanings
}
