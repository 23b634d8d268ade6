// The Central European, Turkish and Baltic code pages put their letters where Windows-1252 has others, so every file
// in them decodes without an error. What gives them away is spelling: "Plzeň" turns into "Plzeò", and no Western
// language has "eò". All patterns here are for words as Windows-1252 reads them.

const VOWEL = "[aeiouáéíóúý]";
const CONSONANT = "[b-df-hj-np-tv-xz]";

const anyOf = (...sources: string[]): RegExp => new RegExp(sources.join("|"));

/** For lower case. Each comment gives the letters that are meant, then a word as it would be misread. */
const FOREIGN = anyOf(
  // č: Kè, Èeské, poèet
  `è(?:[aeoáéíýk]|i(?!x)|u.)|^kè$|(?<!ci)[aeoáí]è(?![rdmnlst]e)|iè(?![rcmgvtdsl]|ne)|^è(?!r[ei]|me|ve|s$).`,
  // ě: Budìjovice, ů: Dvùr, ň: Plzeò
  `ì(?!a?$)|(?:em|[vb])ì$|ù.|[kcèønv]ù$|[aeouáíù]ò|ò[aeokuá]`,
  // ř: Pøerov, ď: Ïáblice
  `(?<!j)ø[aeiáéí]|[aeiouáéí]ø|(?:^|${CONSONANT})ï|ïa`,
  // Czech accents in the same word as a letter that Czech lacks.
  "[áíýšž].*[èìù]|[èìù].*[áíýšž]|[ýšž].*[øòæ]|[øòæ].*[ýšž]",
  // ń: Gdañsk, ę: Czêstochowa, ć: Petroviæ
  `ñ(?!${VOWEL})|[zjkwi]ê(?!n)|ê[bdgkz]|${VOWEL}æ|æ[aeiou]`,
  // ł: Micha³, £ódŸ. ą: ¥, ¹. ż: ¿, ¯. ś: Œl¹sk. ľ: ¾. ş: Iaºi, ªtefan.
  "(?<!\\b(?:[cdkm]?m|ft|in|yd))(?<=[a-z])³|³[a-zó]|£[aeouóê¹]|[a-zà-ÿ][¿¥¾¼±¶]|[¯ª¦¶¹¥][a-z]{2}|^[©®¼¾][áíu][a-z]",
  "[cjkszw³]¹$|œ(?![uidtf])|º[a-z]{2}|[aeiu]º",
  // ă: Bacãu, ő: Gyõr, ű: mûszaki
  "ã(?![oe]|[is]$|ib|z|$)|(?<!nh|lh|[çpv]|[re]m)ã$|õ(?!e)",
  // French has û in few words.
  "^(?!.*(?:[oaeq]û|[sm]ûr|[bfdle]û[tm]|brûl|bûch|dû)).*û",
  // ı, ş, ğ: Þanlýurfa, Muðla. ţ: Galaþi. đ: Ðakovo. Icelandic has these too, and is told by its other letters.
  "[ýþð]",
  // Greek and Cyrillic, in a word too short to be refused on sight.
  "^[à-ÿ]{2,}$(?<!çà)",
);

/** ī: Rîga, ē: Cçsis. These are nearly French, so they count only where the letters that Latvian lacks are rare. */
const LATVIAN = anyOf("[^aeo]î(?<![dnbgpf]î(?=[nmt]))", `[cmvtdp]ç${CONSONANT}`);
const NOT_LATVIAN = /[äéëôöü]/;

/** Spellings that the other code pages' languages do not give. */
const WESTERN = anyOf(
  `${VOWEL}ñ${VOWEL}|ão|õe|ãe|^à$|[jlt]à$|è[rmvgt]e|ê[tm]e|[aeo]î[tn]|oû|œu`,
  `${CONSONANT}ø${CONSONANT}|^[æø]${CONSONANT}|øy|jø|[cdlnr]ò$|[dl]ì$`,
);
/** Turkish has no acute accents, and its ğ always follows a vowel. */
const ICELANDIC = /[áíóúæ].*[ðþ]|[ðþ].*[áíóúæ]|[rgf]ð|ður$|^þ(?:or|[jrv])|ðs|nný$/;
/** A word with these letters is Danish or Norwegian, whatever else it has. */
const NORDIC = new RegExp(`å|${CONSONANT}æ${CONSONANT}`);

const LETTER = "A-Za-z\\x8a\\x8c\\x8e\\x9a\\x9c\\x9e\\x9f\\xa1-\\xff";
const WORDS = new RegExp(`[${LETTER}]+`, "g");
const OPEN_WORD = new RegExp(`[${LETTER}]*$`);
const NOT_ASCII = /[\x80-\xff]/;
export const MAX_WORD_LENGTH = 64;
/** Enough to judge any file by. The rest of it is not searched. */
const MAX_WORDS_SEEN = 20_000;

interface ForeignWord {
  readonly word: string;
  readonly line: number;
}

interface Suspects {
  count: number;
  first?: ForeignWord;
}

/** Weighs the accented words of a file that is guessed to be Windows-1252. */
export class WesternWords {
  private readonly distinct = new Set<string>();
  private seen = 0;
  private western = 0;
  private notLatvian = 0;
  private readonly foreign: Suspects = { count: 0 };
  private readonly latvian: Suspects = { count: 0 };
  /** The start of a word that may go on in the next text. */
  private open = "";

  constructor(private readonly decode: (raw: string) => string) {}

  get hasEnough(): boolean {
    return this.seen >= MAX_WORDS_SEEN;
  }

  /** Takes the next part of the file, as one character for each byte. `lineAfter` gives the line on which a start of it ends. */
  add(part: string, isLast: boolean, lineAfter: (before: string) => number): void {
    const raw = this.open + part;
    this.open = isLast ? "" : (OPEN_WORD.exec(raw.slice(-MAX_WORD_LENGTH))?.[0] ?? "");
    if (!NOT_ASCII.test(raw)) return;
    for (const { 0: word, index } of raw.slice(0, raw.length - this.open.length).matchAll(WORDS)) {
      if (word.length >= MAX_WORD_LENGTH || !NOT_ASCII.test(word)) continue;
      if (this.hasEnough) return;
      this.seen++;
      if (!this.distinct.has(word)) this.weigh(word, () => lineAfter(raw.slice(0, index)));
    }
  }

  /** A word that shows another code page. One odd name among many Western words does not. */
  verdict(): ForeignWord | undefined {
    const { foreign, latvian } = this;
    const count = foreign.count + (latvian.count > this.notLatvian ? latvian.count : 0);
    const isForeign = count >= this.western && count * 30 >= this.distinct.size;
    return isForeign ? (foreign.first ?? latvian.first) : undefined;
  }

  private weigh(raw: string, lineOf: () => number): void {
    this.distinct.add(raw);
    const word = this.decode(raw);
    const lower = word.toLowerCase();
    const isNordic = ICELANDIC.test(lower) || NORDIC.test(lower);
    if (NOT_LATVIAN.test(lower)) this.notLatvian++;
    const suspects = FOREIGN.test(lower) ? this.foreign : LATVIAN.test(lower) ? this.latvian : undefined;
    if (suspects && !isNordic) {
      suspects.count++;
      suspects.first ??= { word, line: lineOf() };
    } else if (isNordic || WESTERN.test(lower)) this.western++;
  }
}
