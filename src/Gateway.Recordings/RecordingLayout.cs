using System.Globalization;
using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Recordings;

/// <summary>Which format a file has, and where its rows begin.</summary>
/// <param name="Format">The format.</param>
/// <param name="Header">The names of its columns, as written or as the format gives them.</param>
/// <param name="FirstRowIndex">The first line below the header, from zero.</param>
/// <param name="Preamble">What stands above the header.</param>
internal sealed record RecordingLayout(RecordingFormat Format, SplitLine Header, int FirstRowIndex, Preamble Preamble)
{
    public static RecordingLayout Recognise(TableHead head) =>
        head.Splits.Select(line => Recognise(head, line)).FirstOrDefault(layout => layout is not null)
        ?? throw new BadInputException(
            $"{head.Path} line 1: not a known kind of recording. It needs a header such as "
            + $"time_s,ax_mps2,ay_mps2,az_mps2,gx_radps,gy_radps,gz_radps in its first {TableHead.MostLines} lines, or to be an "
            + "export, under its own file name, "
            + $"of {string.Join(", ", RecordingFormats.All.Skip(1).Select(f => f.Name).Distinct())}. "
            + $"It begins: {TextTable.Excerpt(head.Lines.First(line => !string.IsNullOrWhiteSpace(line)), 120)}");

    private static RecordingLayout? Recognise(TableHead head, SplitLine line)
    {
        var names = line.Cells.Select(TableHead.Simplify).ToList();
        var preamble = new Preamble(string.Join('\n', head.Lines.Take(line.Index)));
        foreach (var format in RecordingFormats.All)
        {
            if (format.Above is { } text && !preamble.Has(text)) continue;
            if (format.FileName is { } name && !Path.GetFileName(head.Path).Contains(name, StringComparison.OrdinalIgnoreCase))
                continue;
            if (format.Headerless is null && IsHeader(format, names)) return new(format, line, line.Index + 1, preamble);
            if (format.Headerless is { } columns && FirstRowWidth(format, line, preamble) is { } width)
                return new(format, line with { Cells = columns[..width] }, line.Index, preamble);
        }

        return null;
    }

    private static bool IsHeader(RecordingFormat format, List<string> names) =>
        (format.TimeIsOptional || format.Time.Any(time => RecordingFormat.Find(names, time.Pattern).Any()))
        && (format.Acceleration.Concat(format.AngularRate).Concat(format.MagneticField).Any(axes => axes.IsIn(names))
            || format.Unusable.Any(pattern => RecordingFormat.Find(names, pattern).Any()));

    /// <summary>With no header, only a date and the count of numbers after it show that a line is a row of this format.</summary>
    private static int? FirstRowWidth(RecordingFormat format, SplitLine line, Preamble preamble)
    {
        static double? Number(string cell) =>
            double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                ? value
                : null;

        // Rows under a header that nothing recognised are not those of a format that has none.
        if (format.Above is null && preamble.EndsInTableRow(line.Separator)) return null;

        var cells = line.Cells.Reverse().SkipWhile(cell => cell.Length == 0).Reverse().ToList();
        var timeColumns = format.Time.Length;
        var isDated = timeColumns == 0 || (cells.Count > 0
            && (Number(cells[0]) >= TimeReader.EarliestUnixS || DateText.TryParse(cells[0], preamble.DateOrder, out _)));
        var fits = cells.Count == timeColumns + 3 || cells.Count == format.Headerless!.Length;
        return isDated && fits && cells.Skip(timeColumns).All(cell => Number(cell) is not null) ? cells.Count : null;
    }
}
