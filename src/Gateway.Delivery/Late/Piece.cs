using System.Text.Json;
using Gateway.Delivery.Storage;
using Gateway.Motion;
using Microsoft.Win32.SafeHandles;

namespace Gateway.Delivery.Late;

/// <summary>One file of the inbox: up to an hour of one sensor. Times are Unix seconds.</summary>
internal sealed record Piece(string Path, long Bytes, PieceHeader Header, Site Site, double FirstS, double LastS)
{
    public const string Extension = ".piece";

    private const double AtOnceS = double.MinValue;

    /// <summary>Two pieces round one sample's time differently, by less than this.</summary>
    private const double SameMomentS = 50e-6;

    /// <summary>Null for one without a whole block of samples, as a power cut leaves before anything was confirmed.</summary>
    /// <exception cref="InvalidDataException">Its header is damaged.</exception>
    /// <exception cref="NotSupportedException">A newer release wrote it.</exception>
    public static Piece? Open(string path)
    {
        using var file = OpenHandle(path);
        var blocks = Blocks(file, () => { });
        if (blocks.Count < 2) return null;

        var (json, (head, at)) = (new byte[BlockHead.MostBytes], blocks[0]);
        if (head.Samples != 0 || !TryRead(file, head, at, json)) throw new InvalidDataException("its header is damaged");
        using var parsed = JsonDocument.Parse(json.AsMemory(0, head.Bytes));
        if (parsed.RootElement.GetProperty("version").GetInt32() > PieceHeader.NewestVersion)
            throw new NotSupportedException("a newer release wrote it");

        var (header, samples) = (parsed.Deserialize(InboxJson.Default.PieceHeader)!, blocks.Skip(1).Select(block => block.Head));
        return new(
            path, RandomAccess.GetLength(file), header, Sites.ParseSite(header.Site)!.Value,
            samples.Min(block => block.FirstS), samples.Max(block => block.LastS));
    }

    /// <summary>
    /// The samples of one sensor's pieces in the order of time, with <paramref name="zeroS"/> as zero. Where pieces overlap, each
    /// moment comes once, and one piece is followed to its end or a hole, since the other may be another device's. A damaged
    /// block costs only itself.
    /// </summary>
    public static IEnumerable<ReadOnlyMemory<ImuSample>> Read(
        IEnumerable<Piece> pieces, double zeroS, double untilS, Action<Piece> onDamage)
    {
        var (bytes, samples, lastS) = (new byte[BlockHead.MostBytes], new ImuSample[BlockHead.MostSamples], -1e-9);
        var (unopened, open) = (new Queue<Piece>(pieces.OrderBy(piece => piece.FirstS)), new PriorityQueue<Cursor, double>());
        try
        {
            while (true)
            {
                while (unopened.TryPeek(out var next) && !(open.TryPeek(out _, out var dueS) && dueS <= next.FirstS))
                    open.Enqueue(new(unopened.Dequeue(), onDamage), next.FirstS);
                if (!open.TryDequeue(out var cursor, out _)) yield break;

                var (head, isWanted) = (cursor.Head, cursor.Head.LastS - zeroS > lastS && cursor.Head.FirstS < untilS);
                var isRead = isWanted && cursor.TryRead(bytes);
                if (!cursor.MoveNext()) cursor.Dispose();
                else if (isRead && cursor.Head.FirstS - head.LastS <= BlockHead.LongestStepS) open.Enqueue(cursor, AtOnceS);
                else open.Enqueue(cursor, cursor.Head.FirstS);
                if (!isRead) continue;

                SampleCodec.Decode(bytes, head.FirstS - zeroS, samples.AsSpan(0, head.Samples));
                var (from, until) = (0, head.Samples);
                while (from < until && samples[from].TimeS <= lastS) from++;
                while (from < until && samples[until - 1].TimeS >= untilS - zeroS) until--;
                if (from == until) continue;
                lastS = samples[until - 1].TimeS + SameMomentS;
                yield return samples.AsMemory(from..until);
            }
        }
        finally
        {
            foreach (var (cursor, _) in open.UnorderedItems) cursor.Dispose();
        }
    }

    private static SafeFileHandle OpenHandle(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static bool TryRead(SafeFileHandle file, BlockHead head, long at, byte[] bytes) =>
        RandomAccess.Read(file, bytes.AsSpan(0, head.Bytes), at) == head.Bytes
        && Packing.Checksum(bytes.AsSpan(0, head.Bytes)) == head.Checksum;

    /// <summary>Each whole block, with where its bytes begin. After a damaged head it looks for the next.</summary>
    private static List<(BlockHead Head, long At)> Blocks(SafeFileHandle file, Action onDamage)
    {
        var (blocks, bytes, length) = (new List<(BlockHead, long)>(), new byte[BlockHead.Length], RandomAccess.GetLength(file));
        for (long at = 0, dueAt = 0; RandomAccess.Read(file, bytes, at) == BlockHead.Length; at++)
        {
            if (BlockHead.Read(bytes) is not { } head) continue;
            if (at != dueAt) onDamage();
            if ((dueAt = at + BlockHead.Length + head.Bytes) > length) break;
            blocks.Add((head, at + BlockHead.Length));
            at = dueAt - 1;
        }

        return blocks;
    }

    /// <summary>Goes through one piece's blocks of samples in the order of time.</summary>
    private sealed class Cursor : IDisposable
    {
        private readonly SafeFileHandle _file;
        private readonly List<(BlockHead Head, long At)> _blocks;
        private readonly Action _onDamage;
        private int _index;

        public Cursor(Piece piece, Action<Piece> onDamage)
        {
            (_file, _onDamage) = (OpenHandle(piece.Path), () => onDamage(piece));
            _blocks = [.. Blocks(_file, _onDamage).Where(block => block.Head.Samples > 0).OrderBy(block => block.Head.FirstS)];
        }

        public BlockHead Head => _blocks.ElementAtOrDefault(_index).Head;

        public bool MoveNext() => ++_index < _blocks.Count;

        public bool TryRead(byte[] bytes)
        {
            if (Piece.TryRead(_file, Head, _blocks[_index].At, bytes)) return true;
            _onDamage();
            return false;
        }

        public void Dispose() => _file.Dispose();
    }
}
