using Gateway.Motion;

namespace Gateway.Simulation.Devices;

/// <summary>A simulated MetaMotion S as its USB port shows it: a line of identity, and the same messages in frames.</summary>
internal sealed class SimulatedMetaMotionUsb : SimulatedDevice
{
    private readonly SimulatedMetaMotion _board;
    private readonly List<byte> _received = [];

    public SimulatedMetaMotionUsb(SimulatedMetaMotion board)
    {
        _board = board;
        board.Send = (_, message) => Send("", [0x1F, (byte)message.Length, .. message, 0x0A]);
        board.IsHeard = true;
    }

    public override string Name => "MetaMotionS";

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        foreach (var value in bytes)
        {
            _received.Add(value);
            if (_received is [(byte)'?'] or [0x1F]) continue;
            if (_received is [0x1F, var length, ..] && _received.Count < length + 3) continue;
            if (_received is [(byte)'?', 0x0A]) Send("", [.. "MbientLab MetaMotionS 8 0.1 1.7.3 055B9E\n"u8]);
            if (_received is [0x1F, _, _, _, .., 0x0A]) _board.Receive("", [.. _received[2..^1]]);
            _received.Clear();
        }
    }

    protected override void Measure(in ImuSample sample) => _board.Offer(sample);
}
