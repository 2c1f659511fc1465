/** The names of months and weekdays in the main European languages. They are in lower case, and have no accents. */

/** English, German, French, Spanish, Portuguese, Italian, Dutch, the Nordic languages, Polish, Czech and Russian. */
const MONTHS = [
  `january jan januar janner jaen janvier janv enero ene janeiro gennaio gen januari tammikuu tammikuuta
    styczen stycznia sty leden ledna led январь января янв`,
  `february feb februar feber fevrier fevr fev febrero fevereiro febbraio februari febr helmikuu helmikuuta
    luty lutego lut unor unora uno февраль февраля фев февр`,
  `march mar marz maerz mrz mars marzo marco maart mrt marts maaliskuu maaliskuuta
    marzec marca brezen brezna bre март марта мар`,
  `april apr avril avr abril abr aprile huhtikuu huhtikuuta kwiecien kwietnia kwi duben dubna dub апрель апреля апр`,
  `may mai mayo maio maggio mag mei maj toukokuu toukokuuta maja kveten kvetna kve маи мая`,
  `june jun juni juin junio junho giugno giu kesakuu kesakuuta czerwiec czerwca cze cerven cervna cvn июнь июня июн`,
  `july jul juli juillet juil julio julho luglio lug heinakuu heinakuuta
    lipiec lipca lip cervenec cervence cvc июль июля июл`,
  `august aug aout agosto ago augustus augusti elokuu elokuuta sierpien sierpnia sie srpen srpna srp август августа авг`,
  `september sep sept septembre septiembre setiembre setembro set settembre syyskuu syyskuuta
    wrzesien wrzesnia wrz zari zar сентябрь сентября сен сент`,
  `october oct oktober okt octobre octubre outubro out ottobre ott lokakuu lokakuuta
    pazdziernik pazdziernika paz rijen rijna rij октябрь октября окт`,
  `november nov novembre noviembre novembro marraskuu marraskuuta listopad listopada listopadu lis ноябрь ноября ноя нояб`,
  `december dec dezember dez decembre diciembre dic dezembro dicembre desember des joulukuu joulukuuta
    grudzien grudnia gru prosinec prosince pro декабрь декабря дек`,
];

const WEEKDAYS = `monday tuesday wednesday thursday friday saturday sunday
  montag dienstag mittwoch donnerstag freitag samstag sonnabend sonntag lundi mardi mercredi jeudi vendredi samedi dimanche
  lunes martes miercoles jueves viernes sabado domingo segunda-feira terca-feira quarta-feira quinta-feira sexta-feira
  lunedi martedi mercoledi giovedi venerdi sabato domenica maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
  mandag tirsdag tisdag onsdag torsdag fredag lordag lørdag sondag søndag
  maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai
  poniedziałek wtorek sroda czwartek piatek sobota niedziela pondeli utery streda ctvrtek patek nedele
  понедельник вторник среда четверг пятница суббота воскресенье`;

let numbers: Map<string, number> | undefined;
let weekdays: string[] | undefined;

function folded(word: string): string {
  return word
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]|\.$/g, "");
}

/** From 1, for a name that is whole or has its usual short form. */
export function monthNumber(name: string): number | undefined {
  numbers ??= new Map(
    MONTHS.flatMap((names, index) => names.split(/\s+/).map((each): [string, number] => [each, index + 1])),
  );
  return numbers.get(folded(name));
}

/** Whether a word is a weekday's name, or its first two letters or more. */
export function isWeekdayName(word: string): boolean {
  weekdays ??= WEEKDAYS.split(/\s+/);
  const start = folded(word);
  return start.length > 1 && weekdays.some((name) => name.startsWith(start));
}
