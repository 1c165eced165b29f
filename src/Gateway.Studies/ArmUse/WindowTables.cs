using Gateway.Learning.ArmUse;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Recordings.Tables;

namespace Gateway.Studies.ArmUse;

/// <summary>Reads tables with a row for each labelled quarter of a second of one wrist.</summary>
internal sealed class WindowTables
{
    private const int AxisFeatures = 6;

    /// <summary>Far beyond any sensor's range, also when squared.</summary>
    private const double MostValue = 1e6;

    private readonly Dictionary<string, LabelledPerson> _people = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Row> _rows = [];

    /// <summary>Each path is a table, or a folder whose <c>.csv</c> and <c>.csv.gz</c> files are.</summary>
    public static List<LabelledPerson> Read(IEnumerable<string> paths, Action<string>? warn = null)
    {
        var tables = new WindowTables();
        foreach (var path in paths.SelectMany(FilesIn)) tables.ReadTable(path, warn);
        foreach (var limb in tables._rows.GroupBy(row => (row.Person, row.Side))) Place([.. limb.OrderBy(row => row.TimeS)]);
        return [.. tables._people.Values.OrderBy(person => person.Id, StringComparer.OrdinalIgnoreCase)];
    }

    private static List<string> FilesIn(string path)
    {
        if (!Directory.Exists(path)) return [path];
        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        List<string> files = [.. Directory.GetFiles(path, "*.csv", anyCase), .. Directory.GetFiles(path, "*.csv.gz", anyCase)];
        files.Sort(StringComparer.Ordinal);
        return files.Count > 0
            ? files
            : throw new BadInputException($"{path} holds no .csv or .csv.gz file. Name a table of windows.");
    }

    /// <summary>Numbers one limb's windows. One that was cut short at a break may push the next on by a place.</summary>
    private static void Place(Row[] rows)
    {
        var first = rows[0];
        var sizesMps2 = rows.Select(row => row.Window.Window.MeanMps2.Length).Order().ToList();
        if (sizesMps2[rows.Length / 2] is not (> 7 and < 13) and var usualMps2)
            throw first.Fault($"this limb's mean acceleration is about {usualMps2:G2}, not 9.8. Give it in m/s², with gravity.");

        var (number, last) = (long.MinValue, (Row?)null);
        foreach (var row in rows)
        {
            var place = row.TimeS * UseWindow.PerSecond;
            number = Math.Max(number + 1, (long)Math.Round(place));
            if (last is not null && (row.TimeS == last.TimeS || number - place >= 2))
            {
                throw row.Fault(
                    $"this window overlaps that of {last.Path} line {last.Line}. Give each limb one row for each 0.25 s.");
            }

            (row.Person.Windows(row.Side)[number], last) = (row.Window, row);
        }
    }

    private void ReadTable(string path, Action<string>? warn)
    {
        using var table =
            TextTable.Open(path, ["person|patient", "side", "time_s", .. UseFeatures.StudyNames[..AxisFeatures], "in_use"]);
        var (who, sideColumn, affected) =
            (table.Column("person|patient")!.Value, table.Column("side")!.Value, table.Column("affected"));
        var (time, inUse) = (table.Column("time_s")!.Value, table.Column("in_use")!.Value);
        var features = UseFeatures.StudyNames.Select(table.Column).OfType<int>().ToArray();
        if (features.Length < UseFeatures.StudyNames.Length) features = features[..AxisFeatures];

        while (table.ReadRow())
        {
            var (person, side) = (PersonOf(table, who), table.ReadSide(sideColumn));
            if (affected is { } column && table.YesOrNo(column) == true) MarkAffected(table, person, side);
            if (ReadWindow(table, features) is not { } window) continue;
            if (_rows.Count == LabelCells.MostWindows)
                throw table.Fault($"there are more than {LabelCells.MostWindows} windows. Use fewer.");
            _rows.Add(new(person, side, table.Seconds(time), new(window, table.YesOrNo(inUse)), path, table.Line));
        }

        if (table.EncodingWarning is { } warning) warn?.Invoke(warning);
    }

    private LabelledPerson PersonOf(TextTable table, int column)
    {
        var id = table.Text(column);
        if (id.Length == 0) throw table.WrongCell(column, "the person's id");
        return _people.TryGetValue(id, out var known) ? known : _people[id] = new(TextTable.Excerpt(id));
    }

    private static void MarkAffected(TextTable table, LabelledPerson person, Side side) => person.AffectedSide =
        person.AffectedSide != side.Opposite()
            ? side
            : throw table.Fault($"both arms of {person.Id} are marked as affected. Mark only one.");

    /// <summary>Null if a value is missing.</summary>
    private static UseWindow? ReadWindow(TextTable table, int[] columns)
    {
        var values = Array.ConvertAll(columns, table.Number);
        for (var i = 0; i < values.Length; i++)
        {
            var isVariance = UseFeatures.StudyNames[i].Contains("_var_", StringComparison.Ordinal);
            if (Math.Abs(values[i]) > MostValue || (isVariance && values[i] < 0))
                throw table.WrongCell(columns[i], isVariance ? "a variance in m²/s⁴" : "a value that a sensor can read");
        }

        if (values.Any(double.IsNaN)) return null;
        NormFeatures? norm = values.Length > AxisFeatures ? new(values[6], values[7], values[8], values[9], values[10]) : null;
        return new(new(values[0], values[1], values[2]), new(values[3], values[4], values[5]), norm);
    }

    private sealed record Row(LabelledPerson Person, Side Side, double TimeS, LabelledWindow Window, string Path, int Line)
    {
        public BadInputException Fault(string problem) => new($"{Path} line {Line}: {problem}");
    }
}
