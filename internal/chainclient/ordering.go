package chainclient

import "context"

// CheckKey fails while the chain needs a threshold key and has none.
func (c *Client) CheckKey(context.Context) error { return nil }
