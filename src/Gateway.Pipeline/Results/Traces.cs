using Gateway.Recordings.Tables;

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

/// <summary>One trace.</summary>
internal sealed class TraceFile(string path, string header) : NumberTableWriter(File.Create(path), header);
