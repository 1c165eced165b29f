using System.IO.Enumeration;
using Gateway.Recordings.Tables;

namespace Gateway.Recordings;

/// <summary>
/// How one program lays out its export. Columns are named as <see cref="TableHead.Simplify"/> leaves them, where <c>*</c> is
/// any text and <c>#</c> is each of x, y and z. In each list the first entry that the file has is used.
/// </summary>
internal sealed record RecordingFormat(string Name)
{
    /// <summary>Text that must stand above the header, for formats that the header alone does not tell apart.</summary>
    public string? Above { get; init; }

    /// <summary>The same for the file's name, where each quantity is saved under one header.</summary>
    public string? FileName { get; init; }

    /// <summary>The columns of a file with no header row. A file may have only the first few.</summary>
    public string[]? Headerless { get; init; }

    /// <summary>In a file with none, rows follow each other at the rate stated above the header.</summary>
    public TimeColumn[] Time { get; init; } = [];

    public bool TimeIsOptional { get; init; }

    /// <summary>Times tell when rows reached a computer, in bursts, not when they were measured.</summary>
    public bool TimesAreArrivals { get; init; }

    /// <summary>They do in some of its files, which their rows show.</summary>
    public bool TimesMayBeArrivals { get; init; }

    /// <summary>A "Unix time" or a count of days is the logger's local clock, not UTC.</summary>
    public bool NumbersAreLocalTime { get; init; }

    /// <summary>See <see cref="IdleSleep"/>.</summary>
    public bool SleepsWhenIdle { get; init; }

    /// <summary>A logger's own file. Its maker's strap decides how it sits, where other sensors are put on as we say.</summary>
    public bool IsWristLogger { get; init; }

    /// <summary>The program saves all quantities together, so no other file can supply what one lacks.</summary>
    public bool IsOneFile { get; init; }

    public Axes[] Acceleration { get; init; } = [];

    /// <summary>Added to <see cref="Acceleration"/>, and in its unit, by a program that splits it in two.</summary>
    public Axes[] Gravity { get; init; } = [];

    public Axes[] AngularRate { get; init; } = [];

    public Axes[] MagneticField { get; init; } = [];

    /// <summary>Columns that show a file to be of this format, although they are of no use here.</summary>
    public string[] Unusable { get; init; } = [];

    /// <summary>In °C.</summary>
    public string? Temperature { get; init; }

    /// <summary>A column that names the sensor, in a program that can save several in one file.</summary>
    public string? Device { get; init; }

    /// <summary>
    /// What to export in place of a file without gravity. Null for a logger that always records it: there a wrong reading
    /// is a fault of the sensor, which validation flags.
    /// </summary>
    public string? ExportInstead { get; init; }

    public static IEnumerable<int> Find(IReadOnlyList<string> names, string pattern) =>
        Enumerable.Range(0, names.Count).Where(column => FileSystemName.MatchesSimpleExpression(pattern, names[column]));
}

/// <summary>Three columns, and the factor that takes them to SI.</summary>
internal sealed record Axes(string Pattern, double ToSi = 1)
{
    /// <summary>What stands for x, y and z.</summary>
    public string Letters { get; init; } = "xyz";

    /// <summary>The values are sums over the time from one row to the next, and are divided by it.</summary>
    public bool AreIncrements { get; init; }

    /// <summary>The factor for acceleration that a phone or a setting writes in another unit, which shows in its size.</summary>
    public double? OtherToSi { get; init; }

    public IEnumerable<string> Names => Letters.Select(axis => Pattern.Replace('#', axis));

    /// <summary>Some of the columns are there. Opening the file then insists on all three.</summary>
    public bool IsIn(IReadOnlyList<string> names) => Names.Any(name => RecordingFormat.Find(names, name).Any());
}

/// <summary>A column of times. Its cells may also be dates, or times of day, whatever its unit.</summary>
/// <param name="Pattern">Its name.</param>
/// <param name="UnitS">The seconds in one unit; null for a count of samples.</param>
internal sealed record TimeColumn(string Pattern, double? UnitS = 1)
{
    /// <summary>The count at which it starts again from zero.</summary>
    public double? Wrap { get; init; }

    /// <summary>It runs from when the sensor was switched on, so only synchronised sensors share it.</summary>
    public bool IsDeviceClock { get; init; }
}
