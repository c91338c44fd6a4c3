package servicecli

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	cosmosproto "github.com/cosmos/cosmos-proto"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/bech32"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

const (
	accountAddress   = "cosmos.AddressString"
	validatorAddress = "cosmos.ValidatorAddressString"
	coinMessage      = "cosmos.base.v1beta1.Coin"

	maxFileBytes = 1 << 20 // the most that CometBFT takes as one transaction
)

// parseField turns what the user typed for a field into its JSON value.
func parseField(ctx client.Context, field protoreflect.FieldDescriptor, texts []string) (any, error) {
	if !field.IsList() {
		return parseValue(ctx, field, texts[0])
	}
	if messageName(field) == coinMessage {
		return sdk.ParseCoinsNormalized(strings.Join(texts, ","))
	}
	list := make([]any, len(texts))
	for i, text := range texts {
		var err error
		if list[i], err = parseValue(ctx, field, text); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func parseValue(ctx client.Context, field protoreflect.FieldDescriptor, text string) (any, error) {
	switch field.Kind() {
	case protoreflect.StringKind:
		return parseString(ctx, scalar(field), text)
	case protoreflect.BoolKind:
		return strconv.ParseBool(text)
	case protoreflect.EnumKind:
		return parseEnum(field.Enum(), text)
	case protoreflect.BytesKind:
		return parseBytes(field, text)
	case protoreflect.MessageKind:
		return parseMessage(messageName(field), text)
	case protoreflect.Uint32Kind, protoreflect.Uint64Kind:
		if n, err := strconv.ParseUint(text, 10, 64); err == nil {
			return n, nil
		}
		return nil, fmt.Errorf("%q is not a whole number of 0 or more", text)
	default:
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return n, nil
		}
		return nil, fmt.Errorf("%q is not a whole number", text)
	}
}

// parseString lets a key's name stand for its address.
func parseString(ctx client.Context, kind, text string) (string, error) {
	if kind != accountAddress && kind != validatorAddress {
		return text, nil
	}
	if _, _, err := bech32.DecodeAndConvert(text); err == nil {
		return text, nil
	}
	record, err := ctx.Keyring.Key(text)
	if err != nil {
		return "", fmt.Errorf("%q is neither an address nor a key in the %s keyring", text, ctx.Keyring.Backend())
	}
	addr, err := record.GetAddress()
	if kind == validatorAddress {
		return sdk.ValAddress(addr).String(), err
	}
	return addr.String(), err
}

// parseBytes takes base64, as in the answers. It tries hex first, except for a
// page key, which is always copied from an answer and may look like either.
func parseBytes(field protoreflect.FieldDescriptor, text string) ([]byte, error) {
	if b, err := hex.DecodeString(text); err == nil && field.Name() != "key" {
		return b, nil
	}
	b, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		return nil, fmt.Errorf("%q is neither hex nor base64", text)
	}
	return b, nil
}

func parseMessage(name protoreflect.FullName, text string) (any, error) {
	switch name {
	case coinMessage:
		return sdk.ParseCoinNormalized(text)
	case "google.protobuf.Duration", "google.protobuf.Timestamp":
		return text, nil
	}
	if json.Valid([]byte(text)) {
		return json.RawMessage(text), nil
	}
	if _, err := os.Stat(text); err != nil {
		return nil, fmt.Errorf("%q is neither JSON nor the name of a file", text)
	}
	content, err := textfile.ReadText(text, maxFileBytes, textfile.Options{})
	if err != nil {
		return nil, err
	}
	var value json.RawMessage
	if err := json.Unmarshal([]byte(content), &value); err != nil {
		return nil, fmt.Errorf("%s is not JSON: %w", text, err)
	}
	return value, nil
}

func parseEnum(enum protoreflect.EnumDescriptor, text string) (string, error) {
	words := enumWords(enum)
	word := strings.TrimPrefix(kebab(text), enumPrefix(enum))
	if i := slices.Index(words, word); i >= 0 {
		return string(enum.Values().Get(i).Name()), nil
	}
	return "", fmt.Errorf("%q is not one of %s", text, strings.Join(words, ", "))
}

// enumWords shortens PROPOSAL_STATUS_VOTING_PERIOD to voting-period, and so on.
func enumWords(enum protoreflect.EnumDescriptor) []string {
	words := make([]string, enum.Values().Len())
	for i := range words {
		words[i] = strings.TrimPrefix(kebab(string(enum.Values().Get(i).Name())), enumPrefix(enum))
	}
	return words
}

func enumPrefix(enum protoreflect.EnumDescriptor) string { return kebab(string(enum.Name())) + "-" }

func messageName(field protoreflect.FieldDescriptor) protoreflect.FullName {
	if field.Message() == nil {
		return ""
	}
	return field.Message().FullName()
}

// scalar says what kind of text a string field holds.
func scalar(field protoreflect.FieldDescriptor) string {
	if field.FullName() == "cosmos.distribution.v1beta1.MsgCommunityPoolSpend.recipient" {
		return accountAddress // unmarked in the SDK, and checked only after the vote
	}
	return option(field, cosmosproto.E_Scalar).(string)
}

// option reads a custom option. It parses the options anew, because a file that
// was registered before the extension holds it as unknown bytes.
func option(desc protoreflect.Descriptor, extension protoreflect.ExtensionType) any {
	parsed := desc.Options().ProtoReflect().Type().New().Interface()
	if raw, err := proto.Marshal(desc.Options()); err == nil {
		_ = proto.Unmarshal(raw, parsed) // on failure the option reads as unset
	}
	return proto.GetExtension(parsed, extension)
}
