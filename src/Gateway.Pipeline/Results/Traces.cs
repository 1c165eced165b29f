using System.Globalization;

namespace Gateway.Pipeline.Results;

/// <summary>The CSV files of <c>analyze --traces</c>. Disposing it closes them all.</summary>
internal sealed class Traces(string directory) : IDisposable
{
    private readonly List<TraceFile> _files = [];

    public TraceFile Open(string fileName, string header)
    {
        _files.Add(new TraceFile(Path.Combine(directory, fileName), header));
        return _files[^1];
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());
}

/// <summary>Writes rows of numbers cell by cell, without allocating. A missing value is an empty cell.</summary>
internal sealed class TraceFile : IDisposable
{
    private readonly StreamWriter _writer;
    private bool _rowHasCells;

    public TraceFile(string path, string header)
    {
        _writer = new StreamWriter(File.Create(path), bufferSize: 1 << 15) { NewLine = "\n" };
        _writer.WriteLine(header);
    }

    public TraceFile Add(double? value, int decimals = 6)
    {
        Span<char> text = stackalloc char[32];
        var length = 0;
        if (value is { } number && double.IsFinite(number))
            (Math.Round(number, decimals) + 0.0).TryFormat(text, out length, default, CultureInfo.InvariantCulture);
        return Add(text[..length]);
    }

    public TraceFile Add(bool? value) => Add(value switch { true => "1", false => "0", null => "" });

    /// <summary>The text is one of the program's own words, so it needs no quoting.</summary>
    public TraceFile Add(ReadOnlySpan<char> word)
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

    public void Dispose() => _writer.Dispose();
}
