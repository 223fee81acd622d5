// The text encodings that dBASE and DXF files name.

export type Decode = (bytes: Uint8Array) => string;

/** Bytes 0x80 to 0xff of the DOS code pages that `TextDecoder` lacks, and of 1252, which some releases of Node misread. */
const UPPER_HALVES: Record<string, string> = {
  437:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
  850:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0",
  852:
    "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐" +
    "└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0",
  1252:
    "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ\xa0¡¢£¤¥¦§¨©ª«¬\xad®¯°±²³´µ¶·¸¹º»¼½¾¿" +
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ",
};

const LABELS: Record<string, string> = {
  866: "ibm866",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  10000: "macintosh",
  65001: "utf-8",
};

/** Takes the many ways to name an encoding: "1250", "ANSI 1250", "CP1250", "88592", "ISO-8859-2", "UTF8", "SJIS". */
export function decoderFor(name: string): Decode | undefined {
  const label = name.trim().toLowerCase();
  const isoPart = /^(?:iso)?[-_ ]?8859[-_ ]?(\d+)$/.exec(label)?.[1];
  const isLatin1 = isoPart === "1" || /^(latin-?1|(us-)?ascii)$/.test(label);
  const page = isLatin1 ? "1252" : /^(?:ansi|cp|dos|ibm|oem|windows)?[-_ ]?(\d+)$/.exec(label)?.[1];
  if (page && page in UPPER_HALVES) return (bytes) => decodeBy(UPPER_HALVES[page], bytes);
  try {
    const decoder = new TextDecoder(
      isoPart ? `iso-8859-${isoPart}` : page ? (LABELS[page] ?? `windows-${page}`) : label,
    );
    return (bytes) => decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

const UTF16 = new TextDecoder("utf-16le");

function decodeBy(upperHalf: string, bytes: Uint8Array): string {
  const codes = Uint16Array.from(bytes);
  for (let k = 0; k < codes.length; k++) if (codes[k] > 0x7f) codes[k] = upperHalf.charCodeAt(codes[k] - 0x80);
  return UTF16.decode(codes);
}

export const decodeLatin1: Decode = (bytes) => decodeBy(UPPER_HALVES[1252], bytes);

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Text in another encoding is hardly ever valid UTF-8 by chance, so this is a safe first try. */
export function decodeIfUtf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(bytes);
  } catch {
    return undefined;
  }
}
