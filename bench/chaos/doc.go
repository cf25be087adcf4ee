// Command chaos breaks real Hookline processes and their databases under load, and
// then accounts for every event that got a 202. It needs Linux, and may import
// bench/harness, dispatcher, models and internal/.
//
//	go run ./bench/chaos -short
//	go run ./bench/chaos -only long
package main
