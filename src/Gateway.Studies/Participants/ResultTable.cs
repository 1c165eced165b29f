using System.Globalization;
using Gateway.Recordings.Tables;

namespace Gateway.Studies.Participants;

/// <summary>
/// A table that R's <c>read.csv</c> and pandas' <c>read_csv</c> load with no options, and in which a spreadsheet runs nothing:
/// UTF-8 with no mark, one header row, TRUE and FALSE, and an empty cell for what was not measured.
/// </summary>
/// <param name="columns">Those that it always has. A row may bring more.</param>
internal sealed class ResultTable(IEnumerable<string> columns)
{
    private readonly List<string> _columns = [.. columns];
    private readonly List<Dictionary<string, string>> _rows = [];

    public void Add(IEnumerable<(string Column, object? Value)> cells)
    {
        _rows.Add(cells.ToDictionary(cell => cell.Column, cell => Format(cell.Value)));
        _columns.AddRange([.. _rows[^1].Keys.Except(_columns)]);
    }

    /// <summary>An earlier file is replaced only by a whole one.</summary>
    public void Write(string path)
    {
        using (var file = new StreamWriter(path + ".unfinished") { NewLine = "\n" })
        {
            file.WriteLine(string.Join(',', _columns));
            foreach (var row in _rows) file.WriteLine(string.Join(',', _columns.Select(name => row.GetValueOrDefault(name))));
        }

        File.Move(path + ".unfinished", path, overwrite: true);
    }

    private static string Format(object? value) => value switch
    {
        string text => CsvCell.AsText(string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c))),
        bool flag => flag ? "TRUE" : "FALSE",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
