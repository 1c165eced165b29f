using System.Text.RegularExpressions;

namespace Gateway.Recordings;

/// <summary>Rewrites a date that has words in it, such as <c>04-Mar-25 2:05:09 PM</c>, in digits alone.</summary>
internal static partial class DateWords
{
    /// <summary>
    /// How each month begins in English, German, French, Spanish, Italian, Dutch, Portuguese and the Nordic three.
    /// </summary>
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene", "gen"], ["feb", "fév", "fev"], ["mar", "mär", "mrz", "mrt", "maa"], ["apr", "avr", "abr"],
        ["may", "mai", "mag", "mei", "maj"], ["jun", "juin", "giu"], ["jul", "juil", "lug"], ["aug", "aoû", "ago"],
        ["sep", "set"], ["oct", "okt", "ott", "out"], ["nov"], ["dec", "dez", "déc", "dic", "des"],
    ];

    /// <summary>Null if it has no such words. A named month settles the order of a date whose year has four digits.</summary>
    public static (string Text, DateOrder Order)? InDigits(string text, DateOrder order)
    {
        var digits = HalfDay().Replace(text, time => $"{Hour(time)}{time.Groups[2]}");
        if (Word().Match(digits) is { Success: true } word && MonthIndex(word.Value) is >= 0 and var month)
        {
            if (order == DateOrder.Unstated && LongYear().IsMatch(digits))
                order = digits.AsSpan(0, word.Index).ContainsAnyInRange('0', '9') ? DateOrder.DayFirst : DateOrder.MonthFirst;
            digits = $"{digits[..word.Index]} {month + 1} {digits[(word.Index + word.Length)..]}";
        }

        digits = Units().Replace(digits, " ");
        return digits == text ? null : (digits, order);
    }

    private static int Hour(Match time) =>
        int.Parse(time.Groups[1].ValueSpan, null) % 12 + (time.Groups[3].Value is "p" or "P" ? 12 : 0);

    private static int MonthIndex(string word) =>
        Array.FindIndex(Months, names => names.Any(name => word.StartsWith(name, StringComparison.OrdinalIgnoreCase)));

    [GeneratedRegex(@"\b(1[0-2]|0?[1-9])(:[0-9]{2}:[0-9]{2}(?:[.,][0-9]+)?)\s?([ap])\.?m\b\.?", RegexOptions.IgnoreCase)]
    private static partial Regex HalfDay();

    [GeneratedRegex(@"\p{L}{3,}")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<![0-9.,])[0-9]{4}\b")]
    private static partial Regex LongYear();

    /// <summary>"Year", "month" and "day" as Chinese, Japanese, Korean and Bulgarian write them after the number.</summary>
    [GeneratedRegex("[年月日년월일г]")]
    private static partial Regex Units();
}
