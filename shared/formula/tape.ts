/**
 * Runs nodes of a graph over a range of rows. What depends on the data alone is computed once, what depends on
 * the parameters alone once a call, and the rest one operation at a time over blocks of rows.
 */
import { BY_PARAMETER, BY_ROW, type Graph, operation } from './graph';

/** Long enough to hide the cost of choosing the operation, short enough for all registers to stay in cache. */
export const BLOCK_ROWS = 128;

const INLINED = ['+', '-', '*', 'chain', '/', 'exp', 'log10'];
const [ADD, SUBTRACT, MULTIPLY, CHAIN, DIVIDE, EXP, LOG10] = INLINED.keys();

/** A node's value in row `start + i` is memory[base + start·moves + i·stride]. */
interface Place {
  base: number;
  moves: number;
  stride: number;
}

interface Instruction {
  code: number;
  apply: (a: number, b: number) => number;
  out: number;
  left: Place;
  right: Place;
}

function execute(m: Float64Array, instructions: Instruction[], start: number, rows: number): void {
  for (let k = 0; k < instructions.length; k++) {
    const { code, apply, out, left, right } = instructions[k];
    const end = out + rows;
    const s = left.stride;
    const t = right.stride;
    let a = left.base + start * left.moves;
    let b = right.base + start * right.moves;
    if (code === MULTIPLY) for (let o = out; o < end; o++, a += s, b += t) m[o] = m[a] * m[b];
    else if (code === CHAIN)
      for (let o = out; o < end; o++, a += s, b += t) m[o] = m[a] === 0 || m[b] === 0 ? 0 : m[a] * m[b];
    else if (code === ADD) for (let o = out; o < end; o++, a += s, b += t) m[o] = m[a] + m[b];
    else if (code === SUBTRACT) for (let o = out; o < end; o++, a += s, b += t) m[o] = m[a] - m[b];
    else if (code === DIVIDE) for (let o = out; o < end; o++, a += s, b += t) m[o] = m[a] / m[b];
    else if (code === EXP) for (let o = out; o < end; o++, a += s) m[o] = Math.exp(m[a]);
    else if (code === LOG10) for (let o = out; o < end; o++, a += s) m[o] = Math.log10(m[a]);
    else for (let o = out; o < end; o++, a += s, b += t) m[o] = apply(m[a], m[b]);
  }
}

/** The nodes that the outputs need, operands first. */
function neededNodes({ nodes }: Graph, outputs: number[]): number[] {
  const needed = new Uint8Array(nodes.length);
  for (const output of outputs) needed[output] = 1;
  for (let id = nodes.length - 1; id >= 0; id--) {
    if (needed[id] && nodes[id].left >= 0) needed[nodes[id].left] = needed[nodes[id].right] = 1;
  }
  return [...needed.keys()].filter((id) => needed[id]);
}

export class Tape {
  private readonly memory: Float64Array;
  private readonly outputs: Place[];
  private readonly parameters: { index: number; at: number }[] = [];
  private readonly eachCall: Instruction[] = [];
  private readonly eachBlock: Instruction[] = [];

  constructor(graph: Graph, outputs: number[], columns: Float64Array[], size: number) {
    const needed = neededNodes(graph, outputs);
    const places: Place[] = [];
    let length = 0;
    for (const id of needed) {
      const { varies } = graph.nodes[id];
      places[id] = { base: length, moves: Number(varies === BY_ROW), stride: varies & BY_ROW ? 1 : 0 };
      length += varies === BY_ROW ? size : varies & BY_ROW ? Math.min(size, BLOCK_ROWS) : 1;
    }
    this.memory = new Float64Array(length);
    this.outputs = outputs.map((id) => places[id]);
    for (const id of needed) {
      const { op, left, right, value, varies } = graph.nodes[id];
      const out = places[id].base;
      if (op === 'number') this.memory[out] = value;
      else if (op === 'column') this.memory.set(columns[value], out);
      else if (op === 'parameter') this.parameters.push({ index: value, at: out });
      else {
        const step = {
          code: INLINED.indexOf(op),
          apply: operation(op),
          out,
          left: places[left],
          right: places[right],
        };
        if (varies === BY_ROW) execute(this.memory, [step], 0, size);
        else (varies === BY_PARAMETER ? this.eachCall : this.eachBlock).push(step);
      }
    }
  }

  setParameters(theta: ArrayLike<number>): void {
    const { parameters, memory } = this;
    for (let k = 0; k < parameters.length; k++) memory[parameters[k].at] = theta[parameters[k].index];
    execute(memory, this.eachCall, 0, 1);
  }

  /** At most BLOCK_ROWS rows. */
  runBlock(start: number, rows: number): void {
    execute(this.memory, this.eachBlock, start, rows);
  }

  /** Copies `width` outputs of the last block, from `first` on, into the rows of `target` from `row` on. */
  copyBlock(
    start: number,
    rows: number,
    first: number,
    width: number,
    target: Float64Array,
    row: number,
  ): void {
    const { memory, outputs } = this;
    for (let j = 0; j < width; j++) {
      const { base, moves, stride } = outputs[first + j];
      let from = base + start * moves;
      for (let i = 0, to = row * width + j; i < rows; i++, to += width, from += stride)
        target[to] = memory[from];
    }
  }
}
