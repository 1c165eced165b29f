using System.Text.Json;
using Gateway.Delivery.Storage;
using Gateway.Motion;

namespace Gateway.Delivery.Late;

/// <summary>Writes one sensor's samples as pieces, each of at most an hour. Their times are Unix seconds.</summary>
/// <param name="folder">Takes the pieces.</param>
/// <param name="header">That of every piece.</param>
/// <param name="requireRoom">Is called before each new piece, and throws if there is none.</param>
internal sealed class PieceWriter(string folder, PieceHeader header, Action requireRoom) : IDisposable
{
    private const double LongestPieceS = 3600;

    private readonly byte[] _block = new byte[BlockHead.Length + BlockHead.MostBytes];
    private FileStream? _file;
    private double _firstS;
    private bool _isNamed;

    public PieceHeader Header => header;

    /// <summary>The time that the samples so far span, without their holes.</summary>
    public double WrittenS { get; private set; }

    public void Add(ReadOnlySpan<ImuSample> samples)
    {
        for (int count; !samples.IsEmpty; samples = samples[count..])
        {
            for (count = 1; count < Math.Min(samples.Length, BlockHead.MostSamples); count++)
            {
                if (samples[count].TimeS - samples[count - 1].TimeS is not (> 0 and <= BlockHead.LongestStepS)) break;
            }

            var (firstS, lastS) = (samples[0].TimeS, samples[count - 1].TimeS);
            if (_file is null || Math.Abs(lastS - _firstS) > LongestPieceS) Begin(firstS);
            Append(SampleCodec.Encode(samples[..count], _block.AsSpan(BlockHead.Length)), count, firstS, lastS);
            WrittenS += count > 1 ? (lastS - firstS) * count / (count - 1) : 0;
        }
    }

    /// <summary>Returns once all that was added would survive a power cut.</summary>
    public void Sync()
    {
        if (_file is null) return;
        _file.Flush(flushToDisk: true);
        if (!_isNamed) DurableFiles.SyncFolder(folder);
        _isNamed = true;
    }

    public void Dispose() => _file?.Dispose();

    private void Begin(double firstS)
    {
        Sync();
        _file?.Dispose();
        _file = null;
        requireRoom();
        DurableFiles.CreateFolder(folder);
        var path = Path.Combine(folder, $"{header.Site}-{(long)firstS}-{Guid.NewGuid():N}{Piece.Extension}");
        (_file, _firstS, _isNamed) =
            (new(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0), firstS, false);
        var json = JsonSerializer.SerializeToUtf8Bytes(header, InboxJson.Default.PieceHeader);
        json.CopyTo(_block, BlockHead.Length);
        Append(json.Length, 0, firstS, firstS);
    }

    private void Append(int bytes, int samples, double firstS, double lastS)
    {
        var checksum = (uint)Packing.Checksum(_block.AsSpan(BlockHead.Length, bytes));
        new BlockHead(bytes, samples, firstS, lastS, checksum).Write(_block);
        _file!.Write(_block, 0, BlockHead.Length + bytes);
    }
}
