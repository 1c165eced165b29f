using System.Globalization;

namespace Gateway.Recordings.Loggers;

/// <summary>Lines of <c>Key: value</c>, as ActiGraph and GENEActiv write them. The first of each key counts.</summary>
internal sealed class HeaderFields
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public HeaderFields(string text)
    {
        foreach (var parts in text.Split('\n').Select(line => line.Split(':', 2)).Where(parts => parts.Length == 2))
            _values.TryAdd(parts[0].Trim(), parts[1].Trim(' ', '\t', '\r', '\0'));
    }

    /// <summary>Empty if there is no such key.</summary>
    public string this[string key] => _values.GetValueOrDefault(key, "");

    /// <summary>With a decimal point or comma, and perhaps a unit after a space. NaN if there is none.</summary>
    public static double ParseNumber(string text) =>
        double.TryParse(text.Split(' ')[0].Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
            ? value
            : double.NaN;

    public double Number(string key) => ParseNumber(this[key]);

    /// <summary>Null unless it looks like a device's number, and so is safe in a file's name or a log.</summary>
    public string? Serial(string key) =>
        this[key] is { Length: > 0 and <= 32 } text && text.All(char.IsAsciiLetterOrDigit) ? text : null;
}
