package app_test // SDK 0.55+

import (
	"encoding/json"
	"testing"
	"time"

	cmted25519 "github.com/cometbft/cometbft/crypto/ed25519"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmtversion "github.com/cometbft/cometbft/proto/tendermint/version"
	cmttypes "github.com/cometbft/cometbft/types"
	cmtrelease "github.com/cometbft/cometbft/version"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	transfertypes "github.com/cosmos/ibc-go/v11/modules/apps/transfer/types"
	clienttypes "github.com/cosmos/ibc-go/v11/modules/core/02-client/types"
	connectiontypes "github.com/cosmos/ibc-go/v11/modules/core/03-connection/types"
	channeltypes "github.com/cosmos/ibc-go/v11/modules/core/04-channel/types"
	commitmenttypes "github.com/cosmos/ibc-go/v11/modules/core/23-commitment/types"
	host "github.com/cosmos/ibc-go/v11/modules/core/24-host"
	ibctypes "github.com/cosmos/ibc-go/v11/modules/core/types"
	ibctm "github.com/cosmos/ibc-go/v11/modules/light-clients/07-tendermint"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

const (
	peerChainID = "peer-1"
	clientID    = "07-tendermint-0"
	port        = transfertypes.PortID
	channel     = "channel-0"
)

// peer is the far end of an open channel: a store, and one validator that signs its root.
type peer struct {
	*simnet.Network
	t          *testing.T
	key        cmted25519.PrivKey
	validators *cmttypes.ValidatorSet
	stores     *rootmulti.Store
	ibc        *storetypes.KVStoreKey
}

func connectedChain(t *testing.T, config simnet.Config) *peer {
	t.Helper()
	p := &peer{t: t, key: cmted25519.GenPrivKey(), stores: rootmulti.NewStore(dbm.NewMemDB(), log.NewNopLogger()), ibc: storetypes.NewKVStoreKey("ibc")}
	p.validators = cmttypes.NewValidatorSet([]*cmttypes.Validator{cmttypes.NewValidator(p.key.PubKey(), 1)})
	p.stores.MountStoreWithDB(p.ibc, storetypes.StoreTypeIAVL, nil)
	require.NoError(t, p.stores.LoadLatestVersion())
	config.PayFees = true
	config.Genesis = func(state map[string]json.RawMessage) { simnet.EditGenesis(state, "ibc", p.openChannel) }
	p.Network = simnet.New(t, config)
	return p
}

func (p *peer) openChannel(g *ibctypes.GenesisState) {
	const century = 100 * 365 * 24 * time.Hour
	first := clienttypes.NewHeight(1, 1)
	client := ibctm.NewClientState(peerChainID, ibctm.DefaultTrustLevel, century, 2*century, time.Minute, first, commitmenttypes.GetSDKSpecs(), nil)
	trusted := ibctm.NewConsensusState(time.Unix(1e9, 0), commitmenttypes.NewMerkleRoot(make([]byte, 32)), p.validators.Hash())
	g.ClientGenesis.Clients = append(g.ClientGenesis.Clients, clienttypes.NewIdentifiedClientState(clientID, client))
	g.ClientGenesis.ClientsConsensus = append(g.ClientGenesis.ClientsConsensus,
		clienttypes.NewClientConsensusStates(clientID, []clienttypes.ConsensusStateWithHeight{clienttypes.NewConsensusStateWithHeight(first, trusted)}))
	far := connectiontypes.NewCounterparty(clientID, "connection-0", commitmenttypes.NewMerklePrefix([]byte(p.ibc.Name())))
	g.ConnectionGenesis.Connections = append(g.ConnectionGenesis.Connections, connectiontypes.NewIdentifiedConnection("connection-0",
		connectiontypes.NewConnectionEnd(connectiontypes.OPEN, clientID, far, connectiontypes.GetCompatibleVersions(), 0)))
	g.ChannelGenesis.Channels = append(g.ChannelGenesis.Channels, channeltypes.NewIdentifiedChannel(port, channel,
		channeltypes.NewChannel(channeltypes.OPEN, channeltypes.UNORDERED, channeltypes.NewCounterparty(port, channel), []string{"connection-0"}, transfertypes.V1)))
	g.ClientGenesis.NextClientSequence, g.ConnectionGenesis.NextConnectionSequence, g.ChannelGenesis.NextChannelSequence = 1, 1, 1
	g.ChannelGenesis.SendSequences = append(g.ChannelGenesis.SendSequences, channeltypes.NewPacketSequence(port, channel, 1))
}

// parcel is a packet of one coin, with the header and the proof that deliver it.
type parcel struct {
	*peer
	packet channeltypes.Packet
	header *ibctm.Header
	proof  []byte
}

func (p *peer) sendCoin() parcel {
	data := transfertypes.NewFungibleTokenPacketData("coin", "1", "someone", p.Accounts[0].Address.String(), "")
	sequence := uint64(p.stores.LatestVersion()) + 1
	packet := channeltypes.NewPacket(data.GetBytes(), sequence, port, channel, port, channel, clienttypes.ZeroHeight(), 1<<62)
	key := host.PacketCommitmentKey(port, channel, sequence)
	p.stores.GetKVStore(p.ibc).Set(key, channeltypes.CommitPacket(packet))
	commit := p.stores.Commit()
	found, err := p.stores.Query(&storetypes.RequestQuery{Path: "/ibc/key", Data: key, Height: commit.Version, Prove: true})
	require.NoError(p.t, err)
	proof, err := commitmenttypes.ConvertProofs(found.ProofOps)
	require.NoError(p.t, err)
	return parcel{peer: p, packet: packet, header: p.signHeader(commit), proof: app.NewEncoding().Codec.MustMarshal(&proof)}
}

func (p *peer) signHeader(state storetypes.CommitID) *ibctm.Header {
	signer, hash := p.key.PubKey().Address(), p.validators.Hash()
	header := cmttypes.Header{
		Version: cmtversion.Consensus{Block: cmtrelease.BlockProtocol}, ChainID: peerChainID, Height: state.Version + 1, Time: time.Unix(1e9+state.Version, 0),
		ValidatorsHash: hash, NextValidatorsHash: hash, AppHash: state.Hash, ProposerAddress: signer,
	}
	id := cmttypes.BlockID{Hash: header.Hash(), PartSetHeader: cmttypes.PartSetHeader{Total: 1, Hash: hash}}
	commit := cmttypes.Commit{Height: header.Height, BlockID: id, Signatures: []cmttypes.CommitSig{
		{BlockIDFlag: cmttypes.BlockIDFlagCommit, ValidatorAddress: signer, Timestamp: header.Time},
	}}
	var err error
	commit.Signatures[0].Signature, err = p.key.Sign(commit.VoteSignBytes(peerChainID, 0))
	require.NoError(p.t, err)
	validators, err := p.validators.ToProto()
	require.NoError(p.t, err)
	return &ibctm.Header{
		SignedHeader: &cmtproto.SignedHeader{Header: header.ToProto(), Commit: commit.ToProto()},
		ValidatorSet: validators, TrustedValidators: validators, TrustedHeight: clienttypes.NewHeight(1, 1),
	}
}

func (c parcel) update(relayer *simnet.Account) sdk.Msg {
	msg, err := clienttypes.NewMsgUpdateClient(clientID, c.header, relayer.Address.String())
	require.NoError(c.t, err)
	return msg
}

func (c parcel) receive(relayer *simnet.Account) sdk.Msg {
	return channeltypes.NewMsgRecvPacket(c.packet, c.proof, clienttypes.NewHeight(1, uint64(c.header.Header.Height)), relayer.Address.String())
}

func (p *peer) vouchers() int64 {
	n := p.Current()
	return n.App.BankKeeper.GetSupply(n.Context(), transfertypes.NewDenom("coin", transfertypes.NewHop(port, channel)).IBCDenom()).Amount.Int64()
}
