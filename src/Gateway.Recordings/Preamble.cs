using System.Globalization;
using System.Text.RegularExpressions;
using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>The facts that vendors' programs write above the header.</summary>
internal sealed partial class Preamble(string text)
{
    /// <summary>ActiGraph "at 40 Hz", Xsens "Update Rate: 100.0Hz".</summary>
    public double? RateHz => Rate().Match(text) is { Success: true } match
        && double.Parse(match.Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture) is > 0 and var rateHz
        ? rateHz
        : null;

    /// <summary>ActiGraph "date format M/d/yyyy", which is Windows' short date wherever the file was made.</summary>
    public DateOrder DateOrder => DateLetters() switch
    {
        "dmy" => DateOrder.DayFirst,
        "mdy" => DateOrder.MonthFirst,
        "ymd" => DateOrder.YearFirst,
        "ydm" => DateOrder.YearThenDay,
        _ => DateOrder.Unstated,
    };

    /// <summary>ActiGraph "Start Date" and "Start Time", or Movella "StartTime", as it stands there.</summary>
    public string? WrittenStart =>
        StartDate().Match(text) is { Success: true } date ? $"{date.Groups[1].Value.Trim()} {StartTime().Match(text).Groups[1]}"
        : StartStamp().Match(text) is { Success: true } stamp ? WithPlainZone(stamp.Groups[1].Value.Trim())
        : null;

    /// <summary>That start as a local time, as <see cref="DateText"/> counts it.</summary>
    public double? StartS =>
        DateText.TryParse(WrittenStart, DateOrder, out var startS) ? startS + (DateText.OffsetS(WrittenStart) ?? 0) : null;

    /// <summary>GENEActiv "Time Zone,GMT +01", or the end of the start.</summary>
    public double? UtcOffsetS => DateText.ParseOffsetS(Zone().Match(text).Groups[1].Value) ?? DateText.OffsetS(WrittenStart);

    /// <summary>GENEActiv "Config Time".</summary>
    public double? SetAtS => DateText.TryParse(ConfigTime().Match(text).Groups[1].Value, DateOrder, out var setS) ? setS : null;

    /// <summary>ActiGraph "Serial Number", GENEActiv "Device Unique Serial Code".</summary>
    public string? Serial => SerialNumber().Match(text) is { Success: true } match ? match.Groups[1].Value : null;

    /// <summary>GENEActiv "Device Location Code,left wrist".</summary>
    public Side? Side => Sites.ParseSide(Location().Match(text).Groups[1].Value);

    /// <summary>Movella "SyncStatus: Un-synced".</summary>
    public bool SaysUnsynchronised => Unsynchronised().IsMatch(text);

    public bool Has(string words) => text.Contains(words, StringComparison.OrdinalIgnoreCase);

    public bool EndsInTableRow(char separator) =>
        text.TrimEnd().Split('\n')[^1].Split(separator, StringSplitOptions.RemoveEmptyEntries).Length >= 3;

    private string DateLetters() =>
        string.Concat(DateFormat().Match(text).Groups[1].Value.ToLowerInvariant().Where("dmy".Contains).Distinct());

    /// <summary>"GMT+8" becomes "+08:00". A name such as "CST" is dropped, since several zones have it.</summary>
    private static string WithPlainZone(string stamp) => ZoneName().Replace(stamp, name =>
        DateText.ParseOffsetS(name.Groups[1].Value) is { } offsetS ? SharedClock.Name(offsetS)["UTC".Length..] : "");

    [GeneratedRegex(@" ((?:GMT|UTC)[-+0-9:]*|[A-Z]{3,5})$")]
    private static partial Regex ZoneName();

    [GeneratedRegex(@"(?:\bat|rate)\W+([0-9]{1,4}(?:[.,][0-9]+)?) ?Hz", RegexOptions.IgnoreCase)]
    private static partial Regex Rate();

    [GeneratedRegex(@"date format ([^A-Za-z\n]{0,4}(?:[dMy]{1,4}[^A-Za-z\n]{0,4}){3,4})", RegexOptions.IgnoreCase)]
    private static partial Regex DateFormat();

    [GeneratedRegex(@"Start Date[ :,;\t""]+([^\n,;\t""|]{1,40})", RegexOptions.IgnoreCase)]
    private static partial Regex StartDate();

    [GeneratedRegex(@"Start Time[ :,;\t""]+([0-9:.]{1,16}(?: ?[AP]M)?)", RegexOptions.IgnoreCase)]
    private static partial Regex StartTime();

    [GeneratedRegex(@"Start ?Time[ :,;\t""|]+([0-9][^\n,;\t""|]{0,40})", RegexOptions.IgnoreCase)]
    private static partial Regex StartStamp();

    [GeneratedRegex(@"Time Zone\W+(GMT[^\n,;\t""|]{0,12})", RegexOptions.IgnoreCase)]
    private static partial Regex Zone();

    [GeneratedRegex(@"Config Time\W+([0-9][0-9: -]{0,30})", RegexOptions.IgnoreCase)]
    private static partial Regex ConfigTime();

    [GeneratedRegex(@"Serial (?:Number|Code)[ :,;\t""]+([A-Za-z0-9]{1,32})\b")]
    private static partial Regex SerialNumber();

    [GeneratedRegex(@"Location Code[ ,;\t""]+(left|right)", RegexOptions.IgnoreCase)]
    private static partial Regex Location();

    [GeneratedRegex(@"SyncStatus\W+(?:un|not)", RegexOptions.IgnoreCase)]
    private static partial Regex Unsynchronised();
}
