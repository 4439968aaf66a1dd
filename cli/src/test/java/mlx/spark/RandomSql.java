package mlx.spark;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Random well-typed SQL, and awkward rows of the columns n, k, x, y, s, w, p, b, d and t. */
final class RandomSql {
  /**
   * By result: int, long, float, double, decimal (m), text, boolean, date and timestamp. {@code #s}
   * stands for any text, {@code #N} for any number, and {@code #T} for one type throughout.
   */
  private static final String FORMS =
      """
      i: int(#N); int(#b); int(#s); try_cast(#N AS int); try_cast(#s AS int); #i & #i; ~#i
      i: length(#s); octet_length(#s); ascii(#s); instr(#s, #s); locate(#s, #s, #i)
      i: position(#s IN #s); regexp_count(#s, #r); regexp_instr(#s, #r); size(split(#s, #r, #i))
      i: year(#d); quarter(#d); month(#t); day(#d); dayofyear(#d); dayofweek(#d); weekday(#d)
      i: weekofyear(#d); extract(yearofweek FROM #d); unix_date(#d); datediff(#d, #d)
      i: hour(#t); minute(#t); second(#t); extract(dow_iso FROM #d)
      n: bigint(#N); bigint(#s); bigint(#t); try_cast(#s AS bigint); try_cast(#N AS bigint)
      n: #n div #n; #i div #i; floor(#x); ceil(#x); floor(#n); #n | #i; #n ^ #n
      n: unix_seconds(#t); unix_millis(#t); unix_micros(#t); unix_timestamp(#t); unix_timestamp(#d)
      n: unix_timestamp(#s); to_unix_timestamp(#s, #P); timestampdiff(hour, #t, #t)
      n: timestampdiff(month, #t, #t); timestampdiff(DAY, #t, #t); timestampdiff(week, #t, #t)
      f: float(#N); float(#s); float(#b); nanvl(#f, #f)
      x: double(#N); double(#s); try_cast(#s AS double); #x / #N; #n / #i; try_divide(#x, #N)
      x: sqrt(#N); cbrt(#x); exp(#x); expm1(#x); sign(#N); rint(#x); sin(#x); cos(#x); tan(#x)
      x: asin(#x); acos(#x); atan(#x); sinh(#x); cosh(#x); tanh(#x); degrees(#x); radians(#x)
      x: ln(#N); log10(#x); log2(#x); log1p(#x); log(#x); log(#N, #x); pow(#N, #N); hypot(#x, #x)
      x: atan2(#x, #x); nanvl(#x, #x); months_between(#t, #t); months_between(#d, #t, #b)
      m: #n * 0.5; #m / #m; #i / 0.3; try_divide(#m, #n); #m + #n; floor(#m); ceil(#m)
      m: cast(#N AS decimal(10,2)); cast(#s AS decimal(20,5)); try_cast(#N AS decimal(38,18))
      m: try_cast(#s AS decimal(4,4)); cast(#b AS decimal(2,1)); floor(#N, #R); ceil(#N, #R)
      m: extract(second FROM #t)
      infxm: #O + #O; #O - #O; #O * #O; #O % #O; pmod(#O, #O); -(#O); abs(#O); round(#O)
      infxm: try_add(#O, #O); try_subtract(#O, #O); try_multiply(#O, #O); try_mod(#O, #O)
      infxm: round(#O, #R); bround(#O, #R); nullifzero(#O); zeroifnull(#O)
      s: string(#T); string(#N); string(#t); #s || #T; concat(#s, #s, #s); concat_ws(#s, #s, #s)
      s: lower(#s); upper(#s); reverse(#s); md5(#s); sha1(#s); substr(#s, #i); substr(#s, #i, #i)
      s: left(#s, #i); right(#s, #i); repeat(#s, #i % 4); lpad(#s, #i % 30, #s); rpad(#s, #i % 30)
      s: rpad(#s, #i % 30, #s); trim(#s); ltrim(#s); rtrim(#s); btrim(#s, #s)
      s: trim(LEADING #s FROM #s); trim(TRAILING #s FROM #s); replace(#s, #s, #s); replace(#s, #s)
      s: translate(#s, #s, #s); substring_index(#s, #s, #i); split_part(#s, #s, #i)
      s: regexp_extract(#s, #r); regexp_extract(#s, #r, #i); regexp_substr(#s, #r)
      s: regexp_replace(#s, #r, #s); regexp_replace(#s, #r, '<$0>', 2); split(#s, #r)[#i]
      s: element_at(split(#s, #r, #i), #i); try_element_at(regexp_extract_all(#s, #r, 0), #i)
      s: get(split(#s, #r), #i); dayname(#d); monthname(#d); date_format(#t, #P)
      s: date_format(#d, #W); array_join(split(#s, #r, #i), '/'); soundex(regexp_substr(#s, #r))
      s: try_parse_url('http://h/?a=1&ab=2&' || #s, 'QUERY', #r)
      b: #T = #T; #T != #T; #T <=> #T; #T < #T; #T <= #T; #T > #T; #T >= #T; #N < #N; #s = #n
      b: #T IN (#T, #T, #T); #N NOT IN (#N, 0.5); #T BETWEEN #T AND #T; #T IS NULL; #b IS UNKNOWN
      b: #T IS NOT NULL; isnan(#N); NOT #b; #b AND #b; #b OR #b; #b IS NOT TRUE; boolean(#N)
      b: boolean(#s); try_cast(#s AS boolean); contains(#s, #s); startswith(#s, #s)
      b: endswith(#s, #s); #s RLIKE #r; #s LIKE #L; #s ILIKE #L; #s LIKE #L ESCAPE 'a'
      b: #s LIKE ANY ('a%', '%b_', NULL); #s NOT LIKE ALL ('%a%', '_'); #s LIKE ALL ('%', '%1%')
      d: date(#s); date(#t); try_to_date(#s); try_cast(#s AS date); to_date(#s, #P)
      d: try_to_date(#s, #P); date_add(#d, #i); date_sub(#d, #i); try_add(#d, #i); last_day(#d)
      d: add_months(#d, #i); #d + INTERVAL 1 MONTH; #d - INTERVAL 3 DAY; make_date(#i, #i, #i)
      d: date_from_unix_date(#i); trunc(#d, 'year'); trunc(#d, 'QUARTER'); trunc(#d, 'mm')
      d: trunc(#d, 'week')
      t: timestamp(#s); timestamp(#d); timestamp(#n); try_to_timestamp(#s); to_timestamp(#s, #P)
      t: try_to_timestamp(date_format(#t, #P), #P); #t + INTERVAL 90 MINUTE; #d - INTERVAL 2 HOUR
      t: #t - INTERVAL 1 YEAR; timestamp_seconds(#n); timestamp_millis(#i); timestamp_micros(#n)
      t: date_trunc('hour', #t); date_trunc('week', #t); date_trunc('SECOND', #t)
      t: date_trunc('quarter', #t); date_trunc('day', #t)
      infxmsbdt: if(#b, #O, #O); CASE WHEN #b THEN #O WHEN #b THEN #O END; coalesce(#O, #O, #O)
      infxmsbdt: CASE #T WHEN #T THEN #O ELSE #O END; nullif(#O, #O); nvl2(#T, #O, NULL)
      infxmsbdt: greatest(#O, #O, #O); least(#O, #O)
      """;

  /** The leaves, columns first. #r is a regex, #L for LIKE, #P and #W for dates, #R for round. */
  private static final Map<Character, List<String>> LEAVES =
      table(
          """
          i: int(k); int(k); int(k); try_cast(n AS int); 0; 1; 2; -1; 12; 2147483647; -2147483648
          n: n; k; n; k; 3L; -1L; 9223372036854775807L; bigint(NULL)
          f: float(x); float(y); 0.1F
          x: x; y; x; y; 2D; -0.0D; 1e-3; double('NaN'); double('-inf')
          m: (k * 0.25); try_cast(x AS decimal(12,3)); try_cast(n AS decimal(38,10)); 0.5; -2.50
          s: s; w; s; w; s; w; 'a'; ''; ' '; 'Σß😀'; string(NULL)
          b: b; b; (k > 1); true; boolean(NULL)
          d: d; d; d; date(t); date_from_unix_date(try_cast(n AS int)); DATE '2020-02-29'
          t: t; t; timestamp(d); TIMESTAMP '1969-12-31 23:59:59.5'
          r: p; p; 'a'; '(a|b)+'; '([0-9]+)-?'; ''; '(x)?'; '^.'; '(?i)(ß|i)'; '[ ,]'; '(.)$'
          L: p; w; '%'; 'a%'; '%a_'; '%a%b%'; '_'; '%_%1'; '__%'
          P: 'yyyy-MM-dd'; 'd/M/yy'; 'yyyyMMdd'; 'dd MMM yyyy HH:mm'; "yyyy-MM-dd'T'H:m:s"; 'yyyy'
          P: 'MMMM d, yyyy'; 'HH:mm:ss'; 'MM-dd'; 'mm'; 'dd ss'
          W: 'E'; 'EEEE, D'; 'hh:mm a'; 'yyyy Q'; 'ss.SSS'; 'h EEE'
          R: 0; 1; 2; -1; -3; 20; -19
          """);

  private static final List<String> TEXTS =
      List.of(
          """
          |a|b|ab|aab|a b|A| a |,|a,b,,|$1|\\|%|İıIi|Straße|ΟΔΟΣ|Σ|a'Σ.|e\u0301|😀|a😀b|\uffff|\ud83d|ǅŉ\
          |0|1|-1|+7|007|1.0|1.|.5|1e3|1E-2|1d|0x1p2|١٢|2147483648|-9223372036854775808|0.00005\
          |9223372036854775808|1e39|NaN|nan|inf|-Infinity|true|F|yes|N|2020|2020-1|2020-02-29\
          |2021-02-29|2020-1-5T|-0044-03-15|+12020-01-01|5881580-07-12|2020-01-05 6|2020-01-05 06:07\
          |2020-01-05 23:59:59|2020-01-05T06:07:08.1234567Z|2020-01-05 06:07:08 +1:00|20200105\
          |2020-01-05 06:07:08.-03:3|2020-07-05 06:07:08 Europe/Paris|2020-01-05 06:07:08PST|31/4/20\
          |5/1/99|05 jan 2020 24:00|05 Jan 2020 13:30|March 5, 2020|12:30:00|T7| T7|588580-07-12|02-29|12-31|30 59\
          """
              .split("\\|", -1));
  private static final List<String> PATTERNS =
      List.of("a", "", ".", "(", "(a)(b)?", "\\b", "a*", "a\\", "\\%", "%\\a", "%😀_", "a|b", "a.");
  private static final List<Long> LONGS =
      List.of(
          0L,
          -1L,
          15L,
          25L,
          2020L,
          1L << 31,
          (1L << 31) - 1,
          -1L << 31,
          (1L << 53) + 1,
          Long.MAX_VALUE,
          Long.MIN_VALUE);
  private static final List<Double> DOUBLES =
      List.of(
          0.0,
          -0.0,
          0.5,
          -1.0,
          2.5,
          1.005,
          1e-320,
          1e7,
          1e300,
          0x1p31,
          0x1p63,
          -0x1p63,
          Double.NaN,
          Double.POSITIVE_INFINITY,
          Double.NEGATIVE_INFINITY);
  private static final List<String> DAYS =
      List.of(
          "1970-01-01",
          "2020-02-29",
          "2021-01-03",
          "2019-12-31",
          "1582-10-10",
          "-0001-04-30",
          "+10000-01-31");

  private static final Map<Character, List<String>> BY_RESULT = table(FORMS);
  private static final Pattern HOLE = Pattern.compile("#(.)");

  private final Random random;

  RandomSql(long seed) {
    random = new Random(seed);
  }

  private static Map<Character, List<String>> table(String text) {
    Map<Character, List<String>> table = new TreeMap<>();
    for (String line : text.lines().toList()) {
      String[] parts = line.split(": ", 2);
      for (char type : parts[0].toCharArray()) {
        table
            .computeIfAbsent(type, key -> new ArrayList<>())
            .addAll(List.of(parts[1].replace("#O", "#" + type).split("; ")));
      }
    }
    return table;
  }

  /** Every form once, with arguments nested up to this depth. At -1 they are plain columns. */
  List<String> everyForm(int depth) {
    return BY_RESULT.values().stream()
        .flatMap(List::stream)
        .map(form -> fill(form, depth))
        .toList();
  }

  private String fill(String form, int depth) {
    char any = "infxmsbdt".charAt(random.nextInt(9));
    return HOLE.matcher(form)
        .replaceAll(
            hole -> {
              char type = hole.group(1).charAt(0);
              type = type == 'T' ? any : type == 'N' ? "infxm".charAt(random.nextInt(5)) : type;
              List<String> leaves = LEAVES.get(type);
              boolean leaf = depth <= 0 || !BY_RESULT.containsKey(type) || random.nextBoolean();
              return Matcher.quoteReplacement(
                  leaf
                      ? pick(depth < 0 ? leaves.subList(0, 2) : leaves)
                      : "(" + fill(pick(BY_RESULT.get(type)), depth - 1) + ")");
            });
  }

  @Nullable Object[] row() {
    @Nullable Object[] row = {
      random.nextBoolean() ? pick(LONGS) : random.nextLong() >> random.nextInt(64),
      (long) random.nextInt(-3, random.nextBoolean() ? 4 : 32),
      random.nextBoolean()
          ? pick(DOUBLES)
          : random.nextGaussian() * Math.pow(10, random.nextInt(-3, 12)),
      random.nextInt(4) == 0 ? pick(DOUBLES) : random.nextInt(-40, 40) / 8.0,
      text(),
      random.nextBoolean() ? pick(TEXTS.subList(0, 13)) : text(),
      pick(PATTERNS),
      random.nextBoolean(),
      day(),
      day()
          .atStartOfDay()
          .plusNanos(random.nextLong(86_400_000_000L) * 1000)
          .toInstant(ZoneOffset.UTC)
    };
    for (int i = 0; i < row.length; i++) {
      row[i] = random.nextInt(12) == 0 ? null : row[i];
    }
    return row;
  }

  private String text() {
    StringBuilder text = new StringBuilder(pick(TEXTS));
    int at = random.nextInt(text.length() + 1);
    String noise = pick(List.of(" ", "\t", "\n", "\u007f", "\u00a0", "0", "-", ":", ".", "+", "T"));
    return switch (random.nextInt(8)) {
      case 0 -> text + pick(TEXTS);
      case 1 -> text.insert(at, noise).toString();
      case 2 -> text.delete(at, at + 1).toString();
      case 3 -> noise + text + noise;
      default -> text.toString();
    };
  }

  private LocalDate day() {
    return random.nextBoolean()
        ? LocalDate.parse(pick(DAYS))
        : LocalDate.ofEpochDay(random.nextInt(-30_000, 30_000));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
