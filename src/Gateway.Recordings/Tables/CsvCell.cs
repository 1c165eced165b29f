namespace Gateway.Recordings.Tables;

internal static class CsvCell
{
    /// <summary>
    /// A spreadsheet runs a cell that starts with = + - or @, quoted or not; an apostrophe before it keeps it text. One that
    /// splits at semicolons starts a cell after each of those too.
    /// </summary>
    /// <param name="line">Without line breaks or tabs, which would also start a cell.</param>
    public static string AsText(string line)
    {
        var safe = string.Join(';', line.Split(';')
            .Select(part => part.TrimStart(' ', '"') is ['=' or '+' or '-' or '@', ..] ? "'" + part : part));
        return safe.AsSpan().ContainsAny(",;\"") ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }
}
