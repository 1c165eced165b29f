namespace Gateway.Recordings;

/// <summary>The order of a date that does not start with its year. <see cref="YearFirst"/> accepts no other.</summary>
internal enum DateOrder
{
    YearFirst,
    MonthFirst,
    DayFirst,
}

/// <summary>
/// Reads the times that loggers write, such as <c>2011-10-9 10:25:02:500</c> and <c>16:39:37.564</c>. Their punctuation
/// and padding vary beyond any fixed pattern, and there is one on every row, so this reads the runs of digits.
/// </summary>
internal static class DateText
{
    private const int MostParts = 7;

    /// <summary>A date and time as seconds since 1970: in UTC if it <see cref="NamesZone"/>, and otherwise as written.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DateOrder order, out double seconds)
    {
        seconds = 0;
        text = WithoutOffset(text, out var offsetS);
        Span<(int Value, int Digits)> parts = stackalloc (int, int)[MostParts];
        var count = ReadParts(text, parts, out var lastMark);
        if (count < 6 || !TryTimeOfDay(parts[3..count], lastMark, out var timeOfDayS)) return false;

        var (first, second, third) = (parts[0].Value, parts[1].Value, parts[2].Value);
        var (year, month, day) = parts[0].Digits == 4 ? (first, second, third)
            : order == DateOrder.MonthFirst ? (third, first, second)
            : order == DateOrder.DayFirst ? (third, second, first)
            : default;
        if (year is < 1970 or > 2200 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)) return false;

        seconds = (new DateTime(year, month, day) - DateTime.UnixEpoch).TotalSeconds + timeOfDayS - (offsetS ?? 0);
        return true;
    }

    public static bool NamesZone(ReadOnlySpan<char> text)
    {
        WithoutOffset(text, out var offsetS);
        return offsetS is not null;
    }

    /// <summary>A time with no date, as seconds since midnight.</summary>
    public static bool TryParseTimeOfDay(ReadOnlySpan<char> text, out double seconds)
    {
        seconds = 0;
        Span<(int Value, int Digits)> parts = stackalloc (int, int)[MostParts];
        var count = ReadParts(text, parts, out var lastMark);
        return count is 3 or 4 && text.Contains(':') && TryTimeOfDay(parts[..count], lastMark, out seconds);
    }

    /// <summary>Takes off a closing <c>Z</c> or <c>+01:00</c>.</summary>
    private static ReadOnlySpan<char> WithoutOffset(ReadOnlySpan<char> text, out double? offsetS)
    {
        text = text.Trim(" \"");
        offsetS = text is [.., 'Z'] ? 0 : null;
        if (text is not [.., '+' or '-', _, _, ':', _, _] || !TimeSpan.TryParse(text[^5..], out var offset))
            return text.TrimEnd('Z');

        offsetS = text[^6] == '-' ? -offset.TotalSeconds : offset.TotalSeconds;
        return text[..^6];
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
