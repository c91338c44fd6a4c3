package examples_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/mempool"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	example "github.com/fairorder/fairchain/examples/depinject"
)

// The base fee is one account's balance, so that a transaction can move it.
func TestABaseFeeMovesWhileTransactionsWait(t *testing.T) {
	c, market := newCustom(t, example.Config), sdk.AccAddress("the base fee's holder")
	stock := c.AnteHandler()
	c.SetAnteHandler(func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		base := c.bank.GetAllBalances(ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), market)
		if !tx.(sdk.FeeTx).GetFee().IsAllGTE(base) {
			return ctx, sdkerrors.ErrInsufficientFee.Wrapf("the base fee is %s", base)
		}
		return stock(ctx, tx, simulate)
	})
	c.run()

	// These wait for sequence 0, which raises the base fee over what two of them pay.
	overtaken, behind, stranded := c.send(c.pay(c.sender, 1, 1, 1)), c.send(c.pay(c.sender, 1, 20, 2)), c.send(c.pay(c.sender, 1, 1, 4))
	c.succeeds(c.send(c.pay(market, 10, 1, 0)))
	require.Contains(t, c.result(overtaken).TxResult.Log, "the base fee is 10")
	eventually(t, func() bool { return c.explain(fmt.Sprintf("%X", stranded)).GetStatus() == "dropped" })
	require.Contains(t, c.explain(fmt.Sprintf("%X", stranded)).Reason, "the base fee is 10")
	require.Contains(t, c.refusal(c.pay(c.sender, 2, 9, 1)), "the base fee is 10")

	// Once the sender pays, what was behind it needs no second sending.
	c.succeeds(c.send(c.pay(c.sender, 1, 10, 1)))
	eventually(t, func() bool { return c.result(behind).TxResult.IsOK() })
}

// memoNonces stands for Ethereum's transactions, which have no Cosmos signature
// and hold their nonce elsewhere. Here it is the memo.
type memoNonces struct{}

func (memoNonces) GetSigners(tx sdk.Tx) ([]mempool.SignerData, error) {
	var nonce uint64
	if _, err := fmt.Sscanf(tx.(sdk.TxWithMemo).GetMemo(), "nonce %d", &nonce); err != nil {
		return nil, errors.New("it is an ordinary transaction")
	}
	from, err := sdk.AccAddressFromBech32(tx.GetMsgs()[0].(*banktypes.MsgSend).FromAddress)
	return []mempool.SignerData{mempool.NewSignerData(from, nonce)}, err
}

func (c *custom) takeMemoNonces() {
	stock := c.AnteHandler()
	c.SetAnteHandler(func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		signers, err := memoNonces{}.GetSigners(tx)
		if err != nil {
			return stock(ctx, tx, simulate)
		}
		account := c.accounts.GetAccount(ctx, signers[0].Signer)
		if signers[0].Sequence != account.GetSequence() {
			return ctx, sdkerrors.ErrInvalidSequence
		}
		err = account.SetSequence(account.GetSequence() + 1)
		c.accounts.SetAccount(ctx, account)
		return ctx.WithGasMeter(storetypes.NewGasMeter(tx.(sdk.FeeTx).GetGas())), err
	})
}

func (c *custom) payWithMemoNonce(amount int64, nonce int) []byte {
	builder := c.chain.txConfig.NewTxBuilder()
	builder.SetMemo(fmt.Sprint("nonce ", nonce))
	builder.SetGasLimit(200_000)
	require.NoError(c.t, builder.SetMsgs(banktypes.NewMsgSend(c.sender, c.sender, coins(amount))))
	body, err := c.chain.txConfig.TxEncoder()(builder.GetTx())
	require.NoError(c.t, err)
	return body
}

func TestAnAnteHandlerWithNoncesOfItsOwn(t *testing.T) {
	c := newCustom(t, example.Config)
	c.takeMemoNonces()
	c.cfg.Signers = memoNonces{}
	c.run()

	// The two kinds share the account's sequence, and arrive in reverse.
	third, second := c.send(c.payWithMemoNonce(1, 2)), c.send(c.pay(c.sender, 1, 0, 1))
	require.Contains(t, c.refusal(c.payWithMemoNonce(2, 2)), "sequence")
	for _, hash := range [][]byte{c.send(c.payWithMemoNonce(1, 0)), second, third} {
		c.succeeds(hash)
	}
	require.Contains(t, c.refusal(c.payWithMemoNonce(3, 0)), "sequence")
}

// Such an ante handler has an error of its own for a nonce that is not yet due.
func TestANonceOfItsOwnOutlastsAPredecessorThatFails(t *testing.T) {
	const doomed = 13
	c := newCustom(t, example.Config)
	c.takeMemoNonces()
	ante := c.AnteHandler()
	c.SetAnteHandler(func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		if ctx.ExecMode() == sdk.ExecModeFinalize && tx.GetMsgs()[0].(*banktypes.MsgSend).Amount.Equal(coins(doomed)) {
			return ctx, sdkerrors.ErrInsufficientFee
		}
		return ante(ctx, tx, simulate)
	})
	c.cfg.Signers = memoNonces{}
	c.run()

	behind := c.send(c.payWithMemoNonce(1, 1))
	require.NotZero(t, c.result(c.send(c.payWithMemoNonce(doomed, 0))).TxResult.Code)
	require.Equal(t, sdkerrors.ErrInvalidSequence.ABCICode(), c.result(behind).TxResult.Code)
	c.succeeds(c.send(c.payWithMemoNonce(1, 0)))
	eventually(t, func() bool { return c.result(behind).TxResult.IsOK() })
}

func TestWithoutSignersSuchATransactionIsRefusedWithTheFix(t *testing.T) {
	c := newCustom(t, example.Config)
	c.takeMemoNonces()
	c.run()
	require.Contains(t, c.refusal(c.payWithMemoNonce(1, 0)), "Config.Signers")
}
