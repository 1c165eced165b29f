namespace Gateway.Pipeline.Delivery.Export;

/// <summary>A field's unit in UCUM, from the project's rule that a name ends in its unit.</summary>
internal static class Ucum
{
    private const string Dimensionless = "1";

    private static readonly Dictionary<string, string> _byLastWord = new(StringComparer.OrdinalIgnoreCase)
    {
        ["s"] = "s",
        ["minutes"] = "min",
        ["m"] = "m",
        ["mps"] = "m/s",
        ["mps2"] = "m/s2",
        ["deg"] = "deg",
        ["degps"] = "deg/s",
        ["degps2"] = "deg/s2",
        ["radps"] = "rad/s",
        ["hz"] = "Hz",
        ["kg"] = "kg",
        ["nm"] = "N.m",
        ["nms"] = "N.m.s",
        ["percent"] = "%",
        ["points"] = "{score}",
    };

    /// <summary>
    /// A field with no unit of its own has its parent's, as in <c>measures.reachS.mean</c>, unless it is a count.
    /// </summary>
    public static string Of(string path) => path switch
    {
        _ when path.EndsWith(".count", StringComparison.Ordinal) => Dimensionless,
        _ when path.EndsWith("fuglMeyer", StringComparison.Ordinal) => "{score}",
        _ => path.Split('.').Select(name => _byLastWord.GetValueOrDefault(LastWord(name))).LastOrDefault(unit => unit is not null)
            ?? Dimensionless,
    };

    private static string LastWord(string name)
    {
        var start = name.AsSpan().LastIndexOfAnyInRange('A', 'Z');
        return name[Math.Max(start, name.LastIndexOf('_') + 1)..];
    }
}
