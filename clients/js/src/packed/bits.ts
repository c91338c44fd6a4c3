// Numbers here have up to 46 bits, so they are multiplied and divided, never shifted.
const maxCodeBits = 46;

export function malformed(): never {
  throw new Error("the envelope's packed reports are malformed");
}

export function bitLength(n: number): number {
  return n < 2 ** 32 ? 32 - Math.clz32(n) : 32 + bitLength(Math.floor(n / 2 ** 32));
}

/** Writes the most significant bit first. */
export class BitWriter {
  readonly #bytes: number[] = [];
  #at = 0;

  write(value: number, width: number): void {
    for (let i = width - 1; i >= 0; i--, this.#at++) {
      const bit = Math.floor(value / 2 ** i) % 2;
      this.#bytes[this.#at >> 3] = (this.#bytes[this.#at >> 3] ?? 0) | (bit << (7 - (this.#at & 7)));
    }
  }

  /** An Exp-Golomb code. */
  code(n: number, order: number): void {
    const value = n + 2 ** order;
    this.write(value, 2 * bitLength(value) - 1 - order);
  }

  signed(n: number, order: number): void {
    this.code(n < 0 ? -2 * n - 1 : 2 * n, order);
  }

  finish(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }
}

/** Throws where the bits run out. */
export class BitReader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  read(width: number): number {
    let value = 0;
    for (let i = 0; i < width; i++, this.#at++) {
      value = 2 * value + (((this.#bytes[this.#at >> 3] ?? malformed()) >> (7 - (this.#at & 7))) & 1);
    }
    return value;
  }

  code(order: number, limit = Infinity): number {
    let width = order;
    while (this.read(1) === 0) {
      if (++width >= maxCodeBits) {
        malformed();
      }
    }
    const n = 2 ** width + this.read(width) - 2 ** order;
    return n > limit ? malformed() : n;
  }

  signed(order: number): number {
    const n = this.code(order);
    return n % 2 === 0 ? n / 2 : -(n + 1) / 2;
  }

  finish(): void {
    const left = 8 * this.#bytes.length - this.#at;
    if (left >= 8 || this.read(left) !== 0) {
      malformed();
    }
  }
}
