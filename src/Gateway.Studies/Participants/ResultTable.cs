using System.Globalization;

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
        string text => AsText(text),
        bool flag => flag ? "TRUE" : "FALSE",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>
    /// A spreadsheet runs a cell that starts with = + - or @, quoted or not; an apostrophe before it keeps it text. One that
    /// splits at semicolons starts a cell after each of those too.
    /// </summary>
    private static string AsText(string text)
    {
        var safe = string.Join(';', string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)).Split(';')
            .Select(part => part.TrimStart(' ', '"') is ['=' or '+' or '-' or '@', ..] ? "'" + part : part));
        return safe.AsSpan().ContainsAny(",;\"") ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }
}
