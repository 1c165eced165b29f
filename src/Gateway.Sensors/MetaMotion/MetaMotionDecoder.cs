using Gateway.Motion;
using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.MetaMotion;

/// <summary>
/// Decodes a MetaMotion's notifications. Acceleration and rate of turn come apart, with no time or counter, and are paired in
/// order. A lost packet would shift the pairs for good, so readings that are left over after every burst of arrivals are dropped.
/// </summary>
internal sealed class MetaMotionDecoder(Decoded output)
{
    public const byte Magnetometer = 0x15, MagnetometerData = 0x05, MagnetometerPacked = 0x09;
    public const byte Settings = 0x11, BatteryRead = 0x8C, ReadBit = 0x80;
    public const double CountsPerUt = 16;

    private const int ReadingBytes = 6, MostWaiting = 96, BurstsToJudge = 3;

    /// <summary>Longer than the 7.5 ms that may part the packets of one pair.</summary>
    private const double BetweenBurstsS = 0.012;

    /// <summary>The field comes more slowly and is repeated, but not for longer than this.</summary>
    private const double FieldLifeS = 0.5;

    private readonly Queue<Vec3> _accelerations = new(MostWaiting), _rates = new(MostWaiting);
    private MetaMotionStream? _accelerometer, _gyroscope;
    private Vec3 _fieldUt;
    private double _arrivalS, _fieldArrivalS = double.NegativeInfinity;
    private int _leftOver, _burstsWithLeftOver;
    private bool _hasPaired;

    /// <summary>Until this is called all data is passed over: it is left from an earlier client, at ranges unknown.</summary>
    public void Expect(MetaMotionStream accelerometer, MetaMotionStream gyroscope)
    {
        (_accelerometer, _gyroscope, _leftOver, _hasPaired) = (accelerometer, gyroscope, 0, false);
        _accelerations.Clear();
        _rates.Clear();
    }

    public void Push(ReadOnlySpan<byte> message, double arrivalS)
    {
        if (arrivalS - _arrivalS > BetweenBurstsS) EndBurst();
        _arrivalS = arrivalS;

        if (message is [Settings, BatteryRead, <= 100 and var percent, ..]) output.BatteryPercent = percent;
        if (message is [_, >= ReadBit, ..]) output.OnReply?.Invoke(message);
        else if (message.Length is not (2 + ReadingBytes or 2 + 3 * ReadingBytes)) output.SkippedBytes += message.Length;
        else if (IsOf(_accelerometer, message)) Enqueue(_accelerations, message[2..]);
        else if (IsOf(_gyroscope, message)) Enqueue(_rates, message[2..]);
        else if (message is [Magnetometer, MagnetometerData or MagnetometerPacked, ..]) TakeField(message[^ReadingBytes..]);
        else output.SkippedBytes += message.Length;
    }

    private static bool IsOf(MetaMotionStream? stream, ReadOnlySpan<byte> message) =>
        stream is not null && message[0] == stream.Chip.Module && message[1] == stream.Register;

    private void TakeField(ReadOnlySpan<byte> reading) =>
        (_fieldUt, _fieldArrivalS) = (Wire.Int16LittleEndian(reading) / CountsPerUt, _arrivalS);

    private void Enqueue(Queue<Vec3> waiting, ReadOnlySpan<byte> readings)
    {
        for (; !readings.IsEmpty; readings = readings[ReadingBytes..])
        {
            if (waiting.Count == MostWaiting) waiting.Dequeue();
            waiting.Enqueue(Wire.Int16LittleEndian(readings));
        }

        while (_accelerations.Count > 0 && _rates.Count > 0) Pair(_accelerations.Dequeue(), _rates.Dequeue());
    }

    private void Pair(Vec3 acceleration, Vec3 rate)
    {
        _hasPaired = true;
        var marks = SampleMarks.Gyroscope | Wire.Saturation(acceleration) | Wire.Saturation(rate);
        var hasField = _arrivalS - _fieldArrivalS < FieldLifeS;
        output.Samples.Add(new(
            Decoded.NoTime,
            acceleration * (Units.GravityMps2 / _accelerometer!.CountsPerUnit),
            rate * (Units.RadPerDeg / _gyroscope!.CountsPerUnit),
            hasField ? _fieldUt : default,
            hasField ? marks | SampleMarks.Magnetometer : marks));
    }

    /// <summary>
    /// A pair may straddle two bursts, but the same stream cannot be ahead after several in a row unless the other lost some.
    /// </summary>
    private void EndBurst()
    {
        var ahead = _accelerations.Count - _rates.Count;
        if (ahead * _leftOver <= 0) (_leftOver, _burstsWithLeftOver) = (ahead, 0);
        if (Math.Abs(ahead) < Math.Abs(_leftOver)) _leftOver = ahead;
        if (ahead == 0 || ++_burstsWithLeftOver < BurstsToJudge) return;

        for (var dropped = 0; dropped < Math.Abs(_leftOver); dropped++)
        {
            (ahead > 0 ? _accelerations : _rates).Dequeue();
            if (_hasPaired) output.AddPlaceOfLostSample();
        }

        _leftOver = 0;
    }
}
