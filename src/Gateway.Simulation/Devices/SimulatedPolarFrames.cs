using System.Buffers.Binary;
using System.Numerics;
using Gateway.Motion;

namespace Gateway.Simulation.Devices;

/// <summary>Packs one of a simulated Polar's measurements into frames: one whole sample, and a block of changes.</summary>
internal sealed class SimulatedPolarFrames(byte type, byte format, Action<byte[]> full, int samplesPerFrame)
{
    /// <summary>As many as fit in one notification however much they change.</summary>
    public const int UsualSamples = 32;

    private const int ChangesAt = 18;

    private readonly List<int> _counts = [];
    private double _lastS;

    /// <summary>Takes a sample, which clips at the range, and its time in seconds since 1970.</summary>
    public void Add(Vec3 counts, double range, double timeS)
    {
        var most = Math.Min(range, short.MaxValue);
        foreach (var count in (ReadOnlySpan<double>)[counts.X, counts.Y, counts.Z])
            _counts.Add((int)Math.Round(Math.Clamp(count, -most, most)));
        _lastS = timeS;
        if (_counts.Count == 3 * samplesPerFrame) Flush();
    }

    public void Flush()
    {
        if (_counts.Count == 0) return;
        var (changes, largest) = (_counts.Count - 3, 0);
        for (var i = 0; i < changes; i++) largest = Math.Max(largest, Math.Abs(_counts[i + 3] - _counts[i]));
        var width = BitOperations.Log2((uint)largest) + 2;

        var frame = new byte[ChangesAt + (changes * width + 7) / 8];
        (frame[0], frame[9], frame[16], frame[17]) = (type, format, (byte)width, (byte)(changes / 3));
        BinaryPrimitives.WriteInt64LittleEndian(frame.AsSpan(1), (long)((_lastS - 946_684_800) * 1e9));
        for (var axis = 0; axis < 3; axis++)
            BinaryPrimitives.WriteInt16LittleEndian(frame.AsSpan(10 + 2 * axis), (short)_counts[axis]);
        for (var i = 0; i < changes; i++)
        {
            var bits = ((_counts[i + 3] - _counts[i]) & ((1 << width) - 1)) << (i * width % 8);
            for (var at = ChangesAt + i * width / 8; bits != 0; bits >>= 8) frame[at++] |= (byte)bits;
        }

        _counts.Clear();
        full(frame);
    }
}
