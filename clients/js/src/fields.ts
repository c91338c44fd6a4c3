import { utf8ToBytes } from "@noble/hashes/utils.js";
import { BinaryReader, BinaryWriter, WireType } from "cosmjs-types/binary";

/**
 * One protobuf message, read by field number. The package reads a few fields of
 * a few messages, which is too little to be worth a code generator.
 */
export class Fields {
  readonly #numbers = new Map<number, bigint>();
  readonly #strings = new Map<number, Uint8Array[]>();

  constructor(encoded: Uint8Array) {
    const reader = new BinaryReader(encoded);
    while (reader.pos < reader.len) {
      const [field, type] = reader.tag();
      if (type === WireType.Varint) {
        this.#numbers.set(field, reader.uint64());
      } else if (type === WireType.Bytes) {
        const values = this.list(field);
        values.push(reader.bytes());
        this.#strings.set(field, values);
      } else {
        reader.skipType(type);
      }
      reader.assertBounds();
    }
  }

  uint64(field: number): bigint {
    return this.#numbers.get(field) ?? 0n;
  }

  number(field: number): number {
    return Number(this.uint64(field));
  }

  list(field: number): Uint8Array[] {
    return this.#strings.get(field) ?? [];
  }

  bytes(field: number): Uint8Array {
    return this.list(field).at(-1) ?? new Uint8Array();
  }

  string(field: number): string {
    return new TextDecoder().decode(this.bytes(field));
  }

  message(field: number): Fields {
    return new Fields(this.bytes(field));
  }
}

/** Writes a message's fields in the order given. As in protobuf, a zero or empty one is left out. */
export function encodeFields(...fields: readonly (readonly [field: number, value: bigint | number | string | Uint8Array])[]): Uint8Array {
  const writer = BinaryWriter.create();
  for (const [field, value] of fields) {
    if (typeof value === "bigint" || typeof value === "number") {
      if (BigInt(value) !== 0n) {
        writer.tag(field, WireType.Varint).uint64(BigInt(value));
      }
    } else if (value.length > 0) {
      writer.tag(field, WireType.Bytes).bytes(typeof value === "string" ? utf8ToBytes(value) : value);
    }
  }
  return writer.finish();
}

/** Bytes after their length, as a varint. */
export function withLength(bytes: Uint8Array): Uint8Array {
  return BinaryWriter.create().bytes(bytes).finish();
}
