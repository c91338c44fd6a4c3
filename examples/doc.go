// Package examples holds the chains from which docs/integrate.md takes its
// code. Its tests run each one under CometBFT, and keep the page in step.
package examples
