// The page's inner loop, as WebAssembly text for 4 single or 2 double numbers at a time.
//
// mix(runs, count, base, imaginary) works through `count` runs of five 32-bit numbers: the addresses of the
// cells u and v, the bytes that they cover, the address of the coefficients, and how far that moves with
// each vector. The coefficients are a − 1, b, c and d − 1, each as a real and an imaginary vector:
//
//     u ← a u + b v      v ← c u + d v
//
// A stride of −1 marks a run in which a = d is real and b = c is imaginary, which halves the arithmetic.

const get = (name) => `(local.get $${name})`;
const NUMBERS = ["ar", "ai", "br", "bi", "cr", "ci", "dr", "di"];

function mix(name, type) {
  const [add, sub, mul] = ["add", "sub", "mul"].map((op) => (x, y) => `(${type}.${op} ${x} ${y})`);
  const times = (x, y) => mul(get(x), get(y));
  const real = (k, z) => sub(times(`${k}r`, `${z}r`), times(`${k}i`, `${z}i`));
  const imaginary = (k, z) => add(times(`${k}r`, `${z}i`), times(`${k}i`, `${z}r`));
  const address = (z) => (z[1] === "r" ? get(z[0]) : `(i32.add ${get(z[0])} ${get("imaginary")})`);
  const advance = (pointer, by) => `(local.set $${pointer} (i32.add ${get(pointer)} ${by}))`;
  const coefficients = NUMBERS.map((k, n) => `(local.set $${k} (v128.load offset=${16 * n} ${get("k")}))`);
  const loop = (before, changes) => `(loop $vectors
    ${before}
    ${["ur", "ui", "vr", "vi"].map((z) => `(local.set $${z} (v128.load ${address(z)}))`).join(" ")}
    ${Object.entries(changes)
      .map(([z, change]) => `(v128.store ${address(z)} ${add(get(z), change)})`)
      .join(" ")}
    ${advance("u", "(i32.const 16)")} ${advance("v", "(i32.const 16)")}
    (br_if $vectors (i32.lt_u ${get("u")} ${get("end")})))`;
  const simple = loop("", {
    ur: sub(times("ar", "ur"), times("bi", "vi")),
    ui: add(times("ar", "ui"), times("bi", "vr")),
    vr: sub(times("ar", "vr"), times("bi", "ui")),
    vi: add(times("ar", "vi"), times("bi", "ur")),
  });
  const general = loop(`${coefficients.join(" ")} ${advance("k", get("stride"))}`, {
    ur: add(real("a", "u"), real("b", "v")),
    ui: add(imaginary("a", "u"), imaginary("b", "v")),
    vr: add(real("c", "u"), real("d", "v")),
    vi: add(imaginary("c", "u"), imaginary("d", "v")),
  });
  const field = (n) => `(i32.load offset=${4 * n} ${get("runs")})`;
  return `(func (export "${name}")
    (param $runs i32) (param $count i32) (param $base i32) (param $imaginary i32)
    ${["u", "v", "end", "k", "stride"].map((local) => `(local $${local} i32)`).join(" ")}
    ${[...NUMBERS, "ur", "ui", "vr", "vi"].map((local) => `(local $${local} v128)`).join(" ")}
    (block $done (loop $each
      (br_if $done (i32.eqz ${get("count")}))
      (local.set $u (i32.add ${get("base")} ${field(0)}))
      (local.set $v (i32.add ${get("base")} ${field(1)}))
      (local.set $end (i32.add ${get("u")} ${field(2)}))
      (local.set $k ${field(3)})
      (local.set $stride ${field(4)})
      (if (i32.lt_s ${get("stride")} (i32.const 0))
        (then ${coefficients[0]} ${coefficients[3]} ${simple})
        (else ${general}))
      ${advance("runs", "(i32.const 20)")} ${advance("count", "(i32.const -1)")}
      (br $each))))`;
}

export const text = `(module (import "page" "memory" (memory 1))
  ${mix("single", "f32x4")}
  ${mix("double", "f64x2")})`;
