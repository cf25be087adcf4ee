// Command bench measures the built binary over HTTP on loopback, from publish to
// receipt, and prints the figures as Markdown. The sides of a ratio take turns
// over several short rounds, and each figure is the median of its rounds. It may
// import bench/harness, models and internal/.
//
//	go run ./bench -db sqlite -only throughput,latency
//	go run ./bench -only neighbours
package main
