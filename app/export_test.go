package app

// Stock turns cfg into that of the chain before it had fair ordering.
func Stock(cfg Config) Config {
	cfg.stock = true
	return cfg
}
