using Gateway.Sensors.MetaMotion;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Simulation.Devices;

/// <summary>
/// The logging module of a simulated MetaMotion. An R's pages hold 127 entries, as in the vendor's download. An S's hold 512, and
/// it keeps the page that it is filling in RAM, where a readout does not reach it and a reset loses it.
/// </summary>
internal sealed class SimulatedMetaMotionLog(bool isModelS, Action<byte[]> send)
{
    private const byte Module = 0x0B;
    private const int Slots = 8, EntryBytes = 9;

    private readonly byte[]?[] _loggers = new byte[Slots][];
    private readonly HashSet<byte> _notifying = [];
    private readonly Queue<byte[]> _pages = [];
    private readonly List<byte> _filling = [];
    private long _entriesInPages, _toReadOut;
    private int _resetId;
    private bool _isEnabled, _awaitsConfirmation;

    public long CapacityEntries { get; set; } = isModelS ? 66_781_184 : 1_048_576;

    public bool IsLogging => _isEnabled && _entriesInPages < CapacityEntries;

    public void Receive(byte register, ReadOnlySpan<byte> payload, double uptimeS)
    {
        switch (register)
        {
            case 0x80:
                var capacity = Word(CapacityEntries);
                Answer(register, isModelS ? [0, 3, Slots, .. capacity, 0, 2] : [0, 2, Slots, .. capacity]);
                break;
            case 0x01:
                _isEnabled = payload[0] == 1;
                break;
            case 0x81:
                Answer(register, [(byte)(_isEnabled ? 1 : 0)]);
                break;
            case 0x02 when Array.IndexOf(_loggers, null) is >= 0 and var id:
                _loggers[id] = payload.ToArray();
                Answer(register, [(byte)id]);
                break;
            case 0x82:
                Answer(register, _loggers[payload[0]] ?? []);
                break;
            case 0x0A when !_isEnabled:
                Array.Clear(_loggers);
                break;
            case 0x84:
                Answer(register, [.. Word(TickAt(uptimeS)), (byte)_resetId]);
                break;
            case 0x85:
                if (!isModelS) ClosePage();
                Answer(register, Word(_entriesInPages));
                break;
            case 0x07 or 0x08 or 0x0D when payload[0] == 1:
                _notifying.Add(register);
                break;
            case 0x06:
                _toReadOut = ReadUInt32LittleEndian(payload);
                SendPage();
                break;
            case 0x0E when _awaitsConfirmation:
                var confirmed = _pages.Dequeue().Length / EntryBytes;
                (_entriesInPages, _toReadOut) = (_entriesInPages - confirmed, Math.Max(0, _toReadOut - confirmed));
                Notify(0x08, Word(_toReadOut));
                SendPage();
                break;
        }
    }

    /// <summary>Offers the data of a register to the loggers.</summary>
    public void Add(byte module, byte register, ReadOnlySpan<byte> data, double uptimeS)
    {
        Span<byte> entry = stackalloc byte[EntryBytes];
        for (var id = 0; id < Slots && IsLogging; id++)
        {
            if (_loggers[id] is not [var source, var sourceRegister, _, var part]) continue;
            if (source != module || sourceRegister != register) continue;
            entry.Clear();
            entry[0] = (byte)(id | _resetId << 5);
            WriteUInt32LittleEndian(entry[1..], (uint)TickAt(uptimeS));
            data.Slice(part & 0x1F, (part >> 5) + 1).CopyTo(entry[5..]);
            _filling.AddRange(entry);
            if (_filling.Count == EntryBytes * (isModelS ? 512 : 127)) ClosePage();
        }
    }

    /// <summary>The unconfirmed page stays, and comes again in the next readout.</summary>
    public void AbandonReadout() => (_toReadOut, _awaitsConfirmation) = (0, false);

    public void Reset()
    {
        if (!isModelS) ClosePage();
        _filling.Clear();
        _notifying.Clear();
        Array.Clear(_loggers);
        (_isEnabled, _resetId) = (false, (_resetId + 1) % 8);
    }

    private static long TickAt(double uptimeS) => (long)(uptimeS / MetaMotionEntry.TickS);

    private static byte[] Word(long value) => [(byte)value, (byte)(value >> 8), (byte)(value >> 16), (byte)(value >> 24)];

    private void ClosePage()
    {
        if (_filling.Count > 0) _pages.Enqueue([.. _filling]);
        _entriesInPages += _filling.Count / EntryBytes;
        _filling.Clear();
    }

    private void SendPage()
    {
        _awaitsConfirmation = _toReadOut > 0 && _pages.Count > 0;
        if (!_awaitsConfirmation) return;
        foreach (var entries in _pages.Peek().Chunk(2 * EntryBytes)) Notify(0x07, entries);
        Notify(0x0D, []);
    }

    private void Notify(byte register, byte[] payload)
    {
        if (_notifying.Contains(register)) Answer(register, payload);
    }

    private void Answer(byte register, byte[] payload) => send([Module, register, .. payload]);
}
