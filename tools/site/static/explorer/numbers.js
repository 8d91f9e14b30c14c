// Reading the numbers that people type, and writing numbers for them.
(function (Explorer) {
  "use strict";

  /** Each way of writing the digits, with its decimal mark. "1,000" fits two of them. */
  const NOTATIONS = [
    [/^(\d+\.?\d*|\.\d+)$/, "."],
    [/^\d*,\d+$|^\d+,$/, ","],
    [/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, "."],
    [/^[1-9]\d{0,2}(\.\d{3})+,\d*$/, ","],
    [/^[1-9]\d{0,2}(\.\d{3}){2,}$/, ","],
    [/^[1-9]\d{0,2}(\s\d{3})+(\.\d*)?$/, "."],
    [/^[1-9]\d{0,2}(\s\d{3})+,\d*$/, ","],
  ];

  /** Whether the language writes a thousand as 1.000. Austrians do, although their standard does not. */
  function groupsWithPoints(language) {
    const sample = (tag) => new Intl.NumberFormat(tag).format(12345.6);
    const general = sample(language.split("-")[0]);
    return sample(language).endsWith(",6") && general.startsWith("12.");
  }

  /** "1.200" may mean 1200. In a language that groups digits with points, "2.723" may mean 2723. */
  function mayBeThousands(digits) {
    if (!/^[1-9]\d{0,2}\.\d{3}$/.test(digits)) return false;
    // Intl refuses a language such as "en-US@posix", which some browsers on Linux report.
    return digits.endsWith("0") || groupsWithPoints(navigator.language.split("@")[0]);
  }

  /** A number too small for a float must not be read as 0. Adding 0 turns −0 into 0. */
  const keepNonZero = (value, sign) => (value === 0 ? sign * Number.MIN_VALUE + 0 : value);

  function decimals(text, typed) {
    const parts = /^([+-]?)([\d.,\s]+)(e[+-]?\d+)?$/i.exec(text.trim().replaceAll("−", "-"));
    if (!parts) return [];
    const [, sign, digits, exponent = ""] = parts;
    const marks = NOTATIONS.filter(([pattern]) => pattern.test(digits)).map(([, mark]) => mark);
    if (typed && !exponent && mayBeThousands(digits)) marks.push(",");
    return marks.map((mark) => {
      const plain = digits.split(mark).map((part) => part.replace(/\D/g, ""));
      const mantissa = sign + plain.join(".");
      return keepNonZero(Number(mantissa + exponent), Math.sign(Number(mantissa)));
    });
  }

  /** Every number that a decimal or a fraction could mean. In a link, a single point is never ambiguous. */
  function readings(text, typed) {
    const [tops, bottoms = [1], more] = text.split("/").map((part) => decimals(part, typed));
    if (more || bottoms.includes(0)) return [];
    // Rounding to 15 digits removes the error of the division: 3.285/365 gives exactly 0.009.
    const quotient = (top, bottom) => (bottom === 1 ? top : rounded(top / bottom, 15));
    const divide = (top, bottom) => keepNonZero(quotient(top, bottom), Math.sign(top) * Math.sign(bottom));
    const found = tops.flatMap((top) => bottoms.map((bottom) => divide(top, bottom)));
    return [...new Set(found)].filter((value) => !Number.isNaN(value));
  }

  /** The shortest text that JavaScript and Python both read back as the same float. */
  function exact(value) {
    const plain = value === 0 || (value >= 1e-4 && value < 1e9);
    return plain ? String(value) : value.toExponential().replace("+", "");
  }

  const rounded = (value, digits) => Number(value.toPrecision(digits));

  /** Shorter and shorter ways to write a value, such as "≈8.219e-5", "≈8.22e-5" and "≈8e-5". */
  function abbreviations(value) {
    return [5, 4, 3, 2, 1].flatMap((digits) => {
      const near = rounded(value, digits);
      const sign = near === value ? "" : "≈";
      return [sign + exact(near), sign + near.toExponential().replace("+", "")];
    });
  }

  const superscript = (power) =>
    String(power).replace(/./g, (sign) => (sign === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign]));

  /** A rounded number for display, such as 0.033834 or 4.2 × 10⁻⁹. */
  function pretty(value, digits = 5) {
    const [mantissa, power] = value.toExponential(digits - 1).split("e").map(Number);
    if (power >= -4 && power < 6) return String(rounded(value, digits));
    return `${mantissa}\u00a0×\u00a010${superscript(power)}`;
  }

  Explorer.numbers = { readings, exact, rounded, abbreviations, pretty };
})((window.Explorer ??= {}));
