using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Open;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Simulation.Devices;

/// <summary>A home-made sensor with the open protocol. It streams four samples to a frame, and logs acceleration.</summary>
internal sealed class SimulatedOpenSensor : SimulatedLogger
{
    private const int RangeG = 16, RangeDegps = 2000, SamplesPerFrame = 4, RecordBytes = 22 + 38 * 6;
    private const double PauseS = 120, CountsPerMps2 = Wire.FullScale / RangeG / Units.GravityMps2;

    private readonly List<byte> _payload = [], _record = [];
    private readonly Queue<byte[]> _records = [];
    private int _sequence, _logRateHz;
    private uint _run = 1, _oldest;
    private double _streamDueS, _logDueS, _pausedUntilS = double.NegativeInfinity;

    /// <summary>Frames are cut into pieces of this size, as a small Bluetooth MTU demands.</summary>
    public int LongestMessageBytes { get; init; } = 244;

    /// <summary>How many records fit in its memory; 0 for firmware that knows nothing of logs.</summary>
    public int CapacityRecords { get; init; } = 500_000;

    public int HeldRecords => _records.Count;

    public override bool IsLogging => _logRateHz > 0 && _records.Count < CapacityRecords;

    public override string Name => "Home-made IMU";

    public override IReadOnlyList<string> Characteristics => [OpenDriver.Notifications, OpenDriver.Commands];

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        if (bytes is [_, _, _, OpenFrame.LogCommand, 10, var token, var action, ..] && bytes.Length >= 17 && CapacityRecords > 0)
            Obey(token, (OpenLogAction)action, ReadUInt32LittleEndian(bytes[7..]), ReadUInt32LittleEndian(bytes[11..]));
        if (bytes is not [_, _, _, OpenFrame.SetRate, 2, var low, var high, _, _]) return;
        (RateHz, _pausedUntilS) = (low | high << 8, double.NegativeInfinity);
        _sequence -= _sequence % SamplesPerFrame;
        _payload.Clear();
        SendStatus();
    }

    public override void OnDisconnected() => _pausedUntilS = double.NegativeInfinity;

    protected override void OnReset()
    {
        _run++;
        _record.Clear();
        _payload.Clear();
        _sequence = 0;
    }

    protected override void Measure(in ImuSample sample)
    {
        while (_logRateHz > 0 && TryTake(ref _logDueS, _logRateHz, out var logged)) Log(logged);
        while (IsHeard && sample.TimeS > _pausedUntilS && TryTake(ref _streamDueS, RateHz, out var streamed)) Stream(streamed);
    }

    private void Obey(byte token, OpenLogAction action, uint first, uint second)
    {
        switch (action)
        {
            case OpenLogAction.SetRate:
                CloseRecord();
                _logRateHz = (int)first;
                break;
            case OpenLogAction.PauseStream:
                _pausedUntilS = UptimeS + PauseS;
                SendStatus();
                break;
            case OpenLogAction.Read when first - _oldest < _records.Count:
                foreach (var record in _records.Skip((int)(first - _oldest)).Take((int)second))
                    SendFrame(OpenFrame.LogRecord, record);
                break;
            case OpenLogAction.Release when second == _run && first - _oldest <= _records.Count:
                for (; _oldest != first; _oldest++) _records.Dequeue();
                break;
        }

        SendFrame(
            OpenFrame.LogStatus,
            [
                token, .. LittleEndian(0x0123456789ABCDEF, 8), .. LittleEndian(_run, 4),
                .. LittleEndian((long)(UptimeS * 1e6), 8), .. LittleEndian(_logRateHz, 2), .. LittleEndian(_oldest, 4),
                .. LittleEndian(_oldest + _records.Count, 4), .. LittleEndian(CapacityRecords, 4),
            ]);
    }

    private void Log(in ImuSample sample)
    {
        if (!IsLogging) return;
        if (_record.Count == 0)
        {
            _record.AddRange(
            [
                .. LittleEndian(_oldest + _records.Count, 4), .. LittleEndian(_run, 4),
                .. LittleEndian((long)Math.Round(sample.TimeS * 1e6), 8), .. LittleEndian(1_000_000 / _logRateHz, 2),
                0, RangeG, 0, 0,
            ]);
        }

        Span<byte> words = stackalloc byte[6];
        WriteWords(words, sample.AccelerationMps2 * CountsPerMps2);
        _record.AddRange(words);
        if (_record.Count == RecordBytes) CloseRecord();
    }

    private void CloseRecord()
    {
        if (_record.Count > 0) _records.Enqueue([.. _record]);
        _record.Clear();
    }

    private void Stream(in ImuSample sample)
    {
        if (_payload.Count == 0)
        {
            _payload.AddRange(
            [
                .. LittleEndian(_sequence, 2), .. LittleEndian((long)Math.Round(sample.TimeS * 1e6), 4),
                .. LittleEndian((long)Math.Round(1e6 / RateHz), 2),
                OpenFrame.HasGyroscope | OpenFrame.HasMagnetometer, RangeG, .. LittleEndian(RangeDegps, 2),
            ]);
        }

        _payload.AddRange(Words(sample.AccelerationMps2 * CountsPerMps2));
        _payload.AddRange(Words(sample.AngularRateRadps * (Wire.FullScale / RangeDegps * Units.DegPerRad)));
        _payload.AddRange(Words(sample.MagneticFieldUt / OpenFrame.UtPerCount));
        if (++_sequence % SamplesPerFrame != 0) return;
        SendFrame(OpenFrame.Samples, [.. _payload]);
        _payload.Clear();
    }

    private void SendStatus() => SendFrame(
        OpenFrame.Status,
        [.. LittleEndian((long)RateHz, 2), (byte)BatteryPercent, .. LittleEndian(OpenFrame.TemperatureUnknown, 2)]);

    private void SendFrame(byte type, byte[] payload)
    {
        var frame = OpenFrame.Build(type, payload);
        foreach (var piece in frame.Chunk(LongestMessageBytes)) Send(OpenDriver.Notifications, piece);
    }
}
