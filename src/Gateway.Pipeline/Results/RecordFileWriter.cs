using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Pipeline.Results;

/// <summary>Writes records as JSON Lines, numbered from one. Other results are passed over.</summary>
internal sealed class RecordFileWriter(string path, string patientId, bool simulated) : IResultSink, IDisposable
{
    private readonly FileStream _file = File.Create(path);
    private long _seq;

    public void Add(Result result)
    {
        if (result.Kind != ResultKind.Record) return;
        using var data = JsonDocument.Parse(result.Json);
        lock (_file)
        {
            var record = new RecordEnvelope
            {
                Stream = RecordFiles.AnalysisStream,
                Seq = ++_seq,
                Kind = result.Name,
                Patient = patientId,
                Time = result.Stamp.Utc,
                TimeUnsure = result.Stamp.Unsure,
                Simulated = simulated,
                Data = data.RootElement,
            };
            JsonSerializer.Serialize(_file, record, MessageJson.Default.RecordEnvelope);
            _file.WriteByte((byte)'\n');
        }
    }

    public void Dispose() => _file.Dispose();
}
