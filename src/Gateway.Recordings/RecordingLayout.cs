using System.Globalization;
using System.Text;
using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Recordings;

/// <summary>Which format a file has, and where its rows begin.</summary>
/// <param name="Head">The top of the file.</param>
/// <param name="Format">The format.</param>
/// <param name="Header">The names of its columns, as written or as the format gives them.</param>
/// <param name="FirstRowIndex">The first line below the header, from zero.</param>
/// <param name="Preamble">What stands above the header.</param>
internal sealed record RecordingLayout(
    TableHead Head, RecordingFormat Format, SplitLine Header, int FirstRowIndex, Preamble Preamble)
{
    /// <summary>Western and Chinese Windows, in which the vendors' programs write "m/s²" and WitMotion's names.</summary>
    private static readonly int[] CodePages = [1252, 936];

    public static RecordingLayout Recognise(string path)
    {
        var head = new TableHead(path);
        if (Recognise(head) is { } layout) return layout;

        // A code page under which a known header appears is the right one, as far as a recording's text matters.
        var others = head.Lines.Any(LegacyText.IsIn) ? CodePages : [];
        return others.Select(page => Recognise(new TableHead(path, CodePagesEncodingProvider.Instance.GetEncoding(page))))
            .FirstOrDefault(found => found is not null) ?? throw new BadInputException(UnknownLayout.Describe(head));
    }

    /// <summary>The middle one of a figure that each of the opening rows gives from its numbers. NaN if none does.</summary>
    public double OpeningMedian(Func<double[], double> ofRow) => Median(OpeningRows().Select(ofRow));

    /// <summary>How much a column usually rises from one opening row to the next.</summary>
    public double OpeningStep(int column)
    {
        var values = OpeningRows().Select(row => row[column]).ToList();
        return Median(values.Zip(values.Skip(1), (before, after) => after - before));
    }

    private static double Median(IEnumerable<double> values) =>
        values.Where(value => value > 0).Order().ToList() is { Count: > 0 } all ? all[all.Count / 2] : double.NaN;

    private static double? Number(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;

    private static RecordingLayout? Recognise(TableHead head) =>
        head.Splits.Select(line => Recognise(head, line)).FirstOrDefault(layout => layout is not null);

    private static RecordingLayout? Recognise(TableHead head, SplitLine line)
    {
        var names = line.Cells.Select(TableHead.Simplify).ToList();
        var preamble = new Preamble(string.Join('\n', head.Lines.Take(line.Index)));
        foreach (var format in RecordingFormats.All)
        {
            if (format.Above is { } text && !preamble.Has(text)) continue;
            if (format.FileName is { } name && !Path.GetFileName(head.Path).Contains(name, StringComparison.OrdinalIgnoreCase))
                continue;
            if (format.Headerless is null && IsHeader(format, names)) return new(head, format, line, line.Index + 1, preamble);
            if (format.Headerless is not { } columns || FirstRowWidth(format, line, preamble) is not { } width) continue;

            var layout = new RecordingLayout(head, format, line with { Cells = columns[..width] }, line.Index, preamble);
            if (layout.HasItsKindOfTime(line.Cells[0])) return layout;
        }

        return null;
    }

    private static bool IsHeader(RecordingFormat format, List<string> names) =>
        (format.TimeIsOptional || format.Time.Any(time => RecordingFormat.Find(names, time.Pattern).Any()))
        && (format.Acceleration.Concat(format.AngularRate).Concat(format.MagneticField).Any(axes => axes.IsIn(names))
            || format.Unusable.Any(pattern => RecordingFormat.Find(names, pattern).Any()));

    /// <summary>With no header, only a time and the count of numbers after it show that a line is a row of this format.</summary>
    private static int? FirstRowWidth(RecordingFormat format, SplitLine line, Preamble preamble)
    {
        // Rows under a header that nothing recognised are not those of a format that has none.
        if (format.Above is null && preamble.EndsInTableRow(line.Separator)) return null;

        var timeColumns = format.Time.Length;
        var width = Math.Max(line.Cells.Reverse().SkipWhile(cell => cell.Length == 0).Count(), timeColumns + 3);
        if (width > line.Cells.Count || (width != timeColumns + 3 && width != format.Headerless!.Length)) return null;

        // One bad cell does not make a row a title, which would be passed over without a word.
        return line.Cells.Take(width).Skip(timeColumns).Count(cell => Number(cell) is null) <= 1 ? width : null;
    }

    private bool HasItsKindOfTime(string cell)
    {
        if (Format.Time.Length == 0 || DateText.TryParse(cell, Preamble.DateOrder, out _)) return true;
        if (Number(cell) is not { } first) return false;
        if (first >= TimeReader.EarliestUnixS) return true;
        if (!Format.NumbersAreLocalTime) return false;

        // Any program might count from zero, so there the values must be in g, and no gyroscope's unit is guessed.
        return TimeReader.FirstDayOfCount(first, OpeningStep(0)) is not null
            || (first is >= 0 and < 2 && Header.Cells.Count == 4
                && OpeningMedian(row => new Vec3(row[1], row[2], row[3]).Length) is > 0.7 and < 1.5);
    }

    private IEnumerable<double[]> OpeningRows() =>
        from index in Enumerable.Range(0, Head.Lines.Count).Skip(FirstRowIndex)
        let cells = Head.Split(index, Header.Separator).Cells
        where cells.Count >= Header.Cells.Count(name => name.Length > 0)
        select Enumerable.Range(0, Header.Cells.Count)
            .Select(column => Number(cells.ElementAtOrDefault(column) ?? "") ?? double.NaN).ToArray();
}
