using System.Text.RegularExpressions;

namespace Gateway.Recordings;

/// <summary>The order in which a file says that it writes dates. Where it is unstated, only a whole year first is read.</summary>
internal enum DateOrder
{
    Unstated,
    YearFirst,
    YearThenDay,
    MonthFirst,
    DayFirst,
}

/// <summary>
/// Reads the times that loggers write, such as <c>2011-10-9 10:25:02:500</c> and <c>16:39:37.564</c>. Their punctuation
/// and padding vary beyond any fixed pattern, and there is one on every row, so this reads the runs of digits.
/// </summary>
internal static partial class DateText
{
    private const int MostParts = 7;

    /// <summary>
    /// A date and time as seconds since 1970: in UTC if it has an <see cref="OffsetS"/>, and otherwise as written.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, DateOrder order, out double seconds) =>
        TryParseDigits(text, order, out seconds)
        || (text.Length < 60 && text.Contains(':') && DateWords.InDigits(text.ToString(), order) is var (digits, itsOrder)
            && TryParseDigits(digits, itsOrder, out seconds));

    /// <summary>The offset from UTC with which a date ends.</summary>
    public static double? OffsetS(ReadOnlySpan<char> text)
    {
        WithoutOffset(text, out var offsetS);
        return offsetS;
    }

    /// <summary>An offset by itself, as <c>GMT +01</c>, <c>GMT -03:30</c> or <c>02:00:00</c>.</summary>
    public static double? ParseOffsetS(string text)
    {
        if (Offset().Match(text) is not { Success: true, Groups: var parts }) return null;
        var offsetS = int.Parse("0" + parts[2].Value, null) * 3600 + int.Parse("0" + parts[3].Value, null) * 60;
        return offsetS > 14 * 3600 ? null : parts[1].Value == "-" ? -offsetS : offsetS;
    }

    /// <summary>A time with no date, as seconds since midnight.</summary>
    public static bool TryParseTimeOfDay(ReadOnlySpan<char> text, out double seconds)
    {
        seconds = 0;
        Span<(int Value, int Digits)> parts = stackalloc (int, int)[MostParts];
        var count = ReadParts(text, parts, out var lastMark);
        return count is 3 or 4 && text.Contains(':') && TryTimeOfDay(parts[..count], lastMark, out seconds);
    }

    [GeneratedRegex(@"^(?=.)(?:GMT|UTC)? ?(?:([+-])? ?([0-9]{1,2})(?::?([0-5][0-9]))?(?::00)?)? *$")]
    private static partial Regex Offset();

    private static bool TryParseDigits(ReadOnlySpan<char> text, DateOrder order, out double seconds)
    {
        seconds = 0;
        text = WithoutOffset(text, out var offsetS);
        Span<(int Value, int Digits)> parts = stackalloc (int, int)[MostParts];
        var count = ReadParts(text, parts, out var lastMark);
        if (count < 6 || !TryTimeOfDay(parts[3..count], lastMark, out var timeOfDayS)) return false;

        var (first, second, third) = (parts[0].Value, parts[1].Value, parts[2].Value);
        var (year, month, day) = order == DateOrder.YearThenDay ? (first, third, second)
            : parts[0].Digits == 4 || order == DateOrder.YearFirst ? (first, second, third)
            : order == DateOrder.MonthFirst ? (third, first, second)
            : order == DateOrder.DayFirst ? (third, second, first)
            : default;

        // No logger is older than this century.
        if (year < 100 && parts[0].Digits < 4 && parts[2].Digits < 4) year += 2000;
        if (year is < 1970 or > 2200 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)) return false;

        seconds = (new DateTime(year, month, day) - DateTime.UnixEpoch).TotalSeconds + timeOfDayS - (offsetS ?? 0);
        return true;
    }

    /// <summary>Takes off a closing <c>Z</c>, <c>UTC</c>, <c>+01:00</c>, <c>+0100</c> or <c>+01</c>.</summary>
    private static ReadOnlySpan<char> WithoutOffset(ReadOnlySpan<char> text, out double? offsetS)
    {
        text = text.Trim(" \"");
        offsetS = text is [.., 'Z'] or [.., 'U', 'T', 'C'] ? 0 : null;
        if (offsetS is not null) return text.TrimEnd("ZUTC ");

        // A hyphen is an offset's only after a time, which shows by its colon.
        var sign = text.LastIndexOfAny('+', '-');
        if (sign < 0 || text.Length - sign is not (3 or 5 or 6) || !text[..sign].Contains(':')) return text;
        if (!int.TryParse(text.Slice(sign + 1, 2), out var hours) || hours is < 0 or > 14) return text;
        var minutes = 0;
        if (text.Length - sign > 3 && (!int.TryParse(text[^2..], out minutes) || minutes is < 0 or > 59)) return text;
        offsetS = (text[sign] == '-' ? -60 : 60) * (hours * 60 + minutes);
        return text[..sign];
    }

    private static bool TryTimeOfDay(ReadOnlySpan<(int Value, int Digits)> parts, char lastMark, out double seconds)
    {
        seconds = parts[0].Value * 3600.0 + parts[1].Value * 60.0 + parts[2].Value;

        // After a colon or an underscore stands a count of milliseconds, padded or not; after a decimal mark, a fraction.
        if (parts.Length == 4) seconds += parts[3].Value / (lastMark is ':' or '_' ? 1000 : Math.Pow(10, parts[3].Digits));
        return parts[0].Value < 24 && parts[1].Value < 60 && parts[2].Value <= 60
            && (parts.Length == 3 || lastMark is ':' or '_' or '.' or ',');
    }

    /// <summary>Returns how many runs of digits there are, or zero if the text is no time.</summary>
    private static int ReadParts(ReadOnlySpan<char> text, Span<(int Value, int Digits)> parts, out char lastMark)
    {
        var (count, previous) = (0, ' ');
        lastMark = previous;
        foreach (var c in text.Trim(" \""))
        {
            if (char.IsAsciiDigit(c))
            {
                if (!char.IsAsciiDigit(previous))
                {
                    if (count == parts.Length) return 0;
                    (parts[count++], lastMark) = (default, previous);
                }

                ref var part = ref parts[count - 1];
                if (part.Digits < 9) part = (part.Value * 10 + (c - '0'), part.Digits + 1);
            }
            else if (c is not ('-' or '/' or '.' or ',' or ':' or ' ' or 'T' or '_'))
            {
                return 0;
            }

            previous = c;
        }

        return count;
    }
}
