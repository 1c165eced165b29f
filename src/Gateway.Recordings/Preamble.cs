using System.Globalization;
using System.Text.RegularExpressions;

namespace Gateway.Recordings;

/// <summary>The facts that vendors' programs write above the header.</summary>
internal sealed partial class Preamble(string text)
{
    /// <summary>ActiGraph "at 40 Hz", Xsens "Update Rate: 100.0Hz".</summary>
    public double? RateHz => Rate().Match(text) is { Success: true } match
        ? double.Parse(match.Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
        : null;

    /// <summary>ActiGraph "date format M/d/yyyy".</summary>
    public DateOrder DateOrder => DateFormat().Match(text).Groups[1].Value switch
    {
        "d" => DateOrder.DayFirst,
        "M" => DateOrder.MonthFirst,
        _ => DateOrder.YearFirst,
    };

    /// <summary>ActiGraph "Start Date" and "Start Time", or Movella "StartTime", as <see cref="DateText"/> counts them.</summary>
    public double? StartS =>
        DateText.TryParse($"{StartDate().Match(text).Groups[1]} {StartTime().Match(text).Groups[1]}", DateOrder, out var startS)
        || DateText.TryParse(StartStamp().Match(text).Groups[1].Value, DateOrder, out startS)
            ? startS
            : null;

    /// <summary>GENEActiv "Time Zone,GMT +01".</summary>
    public TimeSpan? UtcOffset => Zone().Match(text) is { Success: true, Groups: var parts }
        ? new TimeSpan(Whole(parts[2]), Whole(parts[3]), 0) * (parts[1].Value == "-" ? -1 : 1)
        : null;

    /// <summary>Movella "SyncStatus: Un-synced".</summary>
    public bool SaysUnsynchronised => Unsynchronised().IsMatch(text);

    public bool Has(string words) => text.Contains(words, StringComparison.OrdinalIgnoreCase);

    public bool EndsInTableRow(char separator) =>
        text.TrimEnd().Split('\n')[^1].Split(separator, StringSplitOptions.RemoveEmptyEntries).Length >= 3;

    private static int Whole(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(@"(?:\bat|rate)\W+([0-9]{1,4}(?:[.,][0-9]+)?) ?Hz", RegexOptions.IgnoreCase)]
    private static partial Regex Rate();

    [GeneratedRegex(@"date format (\w)")]
    private static partial Regex DateFormat();

    [GeneratedRegex(@"Start Date ([0-9./-]+)")]
    private static partial Regex StartDate();

    [GeneratedRegex(@"Start Time ([0-9:]+)")]
    private static partial Regex StartTime();

    [GeneratedRegex(@"StartTime\W+([0-9][0-9:_-]+)")]
    private static partial Regex StartStamp();

    [GeneratedRegex(@"Time Zone\W+GMT ?([+-])([0-9]{1,2})(?::([0-9]{2}))?")]
    private static partial Regex Zone();

    [GeneratedRegex(@"SyncStatus\W+(?:un|not)", RegexOptions.IgnoreCase)]
    private static partial Regex Unsynchronised();
}
