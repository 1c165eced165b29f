using System.Globalization;
using System.Text.RegularExpressions;

namespace Gateway.Recordings.Tables;

/// <summary>Reads numbers with a decimal point or a decimal comma, whichever one file uses.</summary>
internal sealed partial class NumberStyle(char decimalMark)
{
    private const int ExactDigits = 15;

    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, ExactDigits + 1).Select(n => Math.Pow(10, n))];

    public char DecimalMark => decimalMark;

    /// <summary>Only whole numbers have been seen, so the mark is not yet known.</summary>
    public bool IsGuess { get; private set; }

    /// <summary>The style of most of the cells that can be read in only one way.</summary>
    public static NumberStyle Of(IEnumerable<string> cells, char separator)
    {
        var numbers = cells.Select(cell => OneMark().Match(cell)).Where(match => match.Success).ToList();
        var clear = numbers.Where(match => !MayBeThousands().IsMatch(match.Value)).ToList();
        var voters = clear.Count > 0 || separator == ',' ? clear : numbers;
        var commas = voters.Count(match => match.Groups[1].Value == ",");
        return new(2 * commas > voters.Count ? ',' : '.') { IsGuess = voters.Count == 0 };
    }

    /// <summary>The usual spellings of a missing value, and an empty cell, read as NaN.</summary>
    public bool TryParse(ReadOnlySpan<char> cell, out double value) => TryPlain(cell, out value) || TryUnusual(cell, out value);

    /// <summary>
    /// Nearly every cell. Fifteen digits and their power of ten are exact, so the quotient is correctly rounded.
    /// </summary>
    private bool TryPlain(ReadOnlySpan<char> cell, out double value)
    {
        value = 0;
        var isNegative = cell is ['-', ..];
        if (isNegative) cell = cell[1..];
        if (cell.Length is 0 or > ExactDigits) return false;

        var (digits, markAt) = (0L, -1);
        for (var i = 0; i < cell.Length; i++)
        {
            var digit = (uint)(cell[i] - '0');
            if (digit <= 9) digits = digits * 10 + digit;
            else if (cell[i] == decimalMark && markAt < 0 && cell.Length > 1) markAt = i;
            else return false;
        }

        if (markAt >= 0) IsGuess = false;
        value = (isNegative ? -digits : digits) / PowersOfTen[markAt < 0 ? 0 : cell.Length - 1 - markAt];
        return true;
    }

    private bool TryUnusual(ReadOnlySpan<char> cell, out double value)
    {
        cell = cell.Trim().Trim('"').Trim();
        if (TryPlain(cell, out value)) return true;
        if (decimalMark == '.' && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value)) return true;

        value = double.NaN;
        if (cell.IsEmpty || Missing().IsMatch(cell)) return true;

        var text = cell.ToString().Replace('\u2212', '-').TrimStart('\'');
        var otherMark = decimalMark == '.' ? ',' : '.';
        if (Grouped().Match(text) is { Success: true } grouped && grouped.Groups[1].Value[0] is var groupMark
            && groupMark != decimalMark && (groupMark != otherMark || !MayBeThousands().IsMatch(text)))
        {
            text = text.Replace(groupMark.ToString(), "", StringComparison.Ordinal);
        }

        return !text.Contains(otherMark)
            && double.TryParse(text.Replace(decimalMark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    [GeneratedRegex(@"^[-+\u2212]?\d*([.,])\d+(?:[eE][-+]?\d+)?$")]
    private static partial Regex OneMark();

    [GeneratedRegex(@"^[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex MayBeThousands();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}([.,' \u00A0\u202F\u2019])\d{3}(?:\1\d{3})*(?:[.,]\d+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^(?:[-+]?(?:nan|inf)|n/?a|#n/a|null|none|-)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();
}
