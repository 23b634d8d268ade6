import { expect, test } from "vitest";
import { columnV, csv, expectRefusal, inChunksOf } from "./support.js";

/** Windows-1252 is spelt out where it differs from Latin-1, which some Node versions decode it as. */
const WINDOWS_SIGNS = { Š: 0x8a, Œ: 0x8c, š: 0x9a, œ: 0x9c, ž: 0x9e };

function fileIn(encoding: string, words: readonly string[]): Uint8Array {
  const letters = [...new TextDecoder(encoding).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte))];
  const text = `k;v\n${words.map((word) => `1;${word}\n`).join("")}`;
  return Uint8Array.from(text, (letter) =>
    letters.includes(letter) ? letters.indexOf(letter) : WINDOWS_SIGNS[letter],
  );
}

const FOREIGN = {
  "windows-1250":
    "Plzeň Přerov Kč Budějovice Dvůr Gdańsk Michał Częstochowa Łomża Petrović Győr Szűcs Bacău Galați Iași Đakovo Ľudovít",
  "iso-8859-2": "Děčín Śląsk Wrocław",
  "windows-1254": "İstanbul Muğla Eskişehir Diyarbakır Şubat Tutarı",
  "windows-1257": "Rīga Cēsis Šiauliai Artūras Panevėžys",
};

test.each(
  Object.entries(FOREIGN).flatMap(([encoding, words]) =>
    words.split(" ").map((word) => [word.replace("ț", "ţ").replace("ș", "ş"), encoding]),
  ),
)("%s in %s does not pass for Windows-1252", async (word, encoding) => {
  const file = fileIn(encoding, ["plain", word]);
  await expectRefusal(csv(file), "AMBIGUOUS_FILE", /line 3.*encoding/);
  await expectRefusal(
    inChunksOf(1, () => csv(file)),
    "AMBIGUOUS_FILE",
    /line 3.*encoding/,
  );
  expect((await columnV(csv(file, { encoding })))[1]).toEqual(["plain", word]);
});

const WESTERN = [
  "Genève pièce Nîmes août sûr Loïc cœur forêt où Besançon île dîner",
  "Niccolò Forlì caffè cioè più città Cantù",
  "España ¿Qué? Nº 1ª Peñíscola València",
  "São Covilhã Guimarães Camões você irmã Amanhã",
  "København Tromsø Næstved Århus Færøerne Mosjøen Bodø",
  "Þórshöfn Sigurður Hafnarfjörður Reykjavíkurþing",
  "Müller Straße Citroën België Škoda m³ £5 £m 20°C ©Acme Acme® ½",
].flatMap((words) => words.split(" "));

test.each(WESTERN)("%s alone is read as Windows-1252", async (word) => {
  const file = fileIn("windows-1252", ["plain", word]);
  expect((await columnV(csv(file)))[1]).toEqual(["plain", word]);
  expect((await columnV(inChunksOf(1, () => csv(file))))[1]).toEqual(["plain", word]);
});

test("one odd name among Western words is read, and alone it needs the encoding", async () => {
  const names = ["Høiberg", "Næstved", "Århus"];
  expect((await columnV(csv(fileIn("windows-1252", names))))[1]).toEqual(names);
  const alone = fileIn("windows-1252", ["Høiberg"]);
  await expectRefusal(csv(alone), "AMBIGUOUS_FILE", /"Høiberg".*"windows-1252" if that is right/);
  expect((await columnV(csv(alone, { encoding: "windows-1252" })))[1]).toEqual(["Høiberg"]);
});

test("a spelling that could be Latvian is Western beside letters that Latvian lacks", async () => {
  expect((await columnV(csv(fileIn("windows-1252", ["huître", "Orléans"]))))[1]).toEqual(["huître", "Orléans"]);
});

test("the first foreign word may come late in a file", async () => {
  const file = fileIn("windows-1250", [...Array(100_000).fill("Praha"), "Plzeň"]);
  await expectRefusal(csv(file), "AMBIGUOUS_FILE", /line 100002.*"Plzeò"/);
});
