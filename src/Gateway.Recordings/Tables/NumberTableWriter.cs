using System.Globalization;

namespace Gateway.Recordings.Tables;

/// <summary>Writes CSV rows of numbers cell by cell, without allocating. A missing value is an empty cell.</summary>
internal class NumberTableWriter : IDisposable
{
    private readonly StreamWriter _writer;
    private bool _rowHasCells;

    /// <summary>Takes over the stream, and closes it on disposal.</summary>
    public NumberTableWriter(Stream stream, string header)
    {
        _writer = new StreamWriter(stream, bufferSize: 1 << 15) { NewLine = "\n" };
        _writer.WriteLine(header);
    }

    public NumberTableWriter Add(double? value, int decimals = 6)
    {
        Span<char> text = stackalloc char[32];
        var length = 0;

        // Adding zero turns -0 into 0.
        if (value is { } number && double.IsFinite(number))
            (Math.Round(number, decimals) + 0.0).TryFormat(text, out length, default, CultureInfo.InvariantCulture);
        return Add(text[..length]);
    }

    public NumberTableWriter Add(bool? value) => Add(value switch { true => "1", false => "0", null => "" });

    /// <summary>The text is one of the program's own words, so it needs no quoting.</summary>
    public NumberTableWriter Add(ReadOnlySpan<char> word)
    {
        if (_rowHasCells) _writer.Write(',');
        _writer.Write(word);
        _rowHasCells = true;
        return this;
    }

    public void EndRow()
    {
        _writer.WriteLine();
        _rowHasCells = false;
    }

    public void Flush() => _writer.Flush();

    public void Dispose() => _writer.Dispose();
}
