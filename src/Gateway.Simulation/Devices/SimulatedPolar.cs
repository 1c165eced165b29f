using Gateway.Motion;
using Gateway.Sensors.Polar;

namespace Gateway.Simulation.Devices;

/// <summary>
/// A Polar 360 or Verity Sense, fresh from the factory. It answers only a host that has bonded. A reset puts its clock back to
/// 2017, where the vendor says that a Verity Sense's starts.
/// </summary>
internal sealed class SimulatedPolar : SimulatedLogger
{
    private const byte Acceleration = 2, AngularRate = 5, Streamed = 0x40, Recorded = 0x80;
    private const float GPerCount = 0.000244f, DegpsPerCount = 0.07f;
    private const long BytesToStart = 2 << 20;

    /// <summary>2017-01-01T10:00:00Z.</summary>
    private const double FactoryTimeS = 1_483_264_800;

    private readonly bool _isVeritySense;
    private readonly SimulatedPolarFiles _files;

    /// <summary>What the calendar and the frames' clock read at uptime 0. It has been on for three days.</summary>
    private double _calendarS = FactoryTimeS + 3 * 86400, _framesS = FactoryTimeS + 3 * 86400;

    private SimulatedPolarFrames? _acceleration, _rate;
    private byte _activity, _triggerMode;
    private byte[]? _triggerSettings;
    private double _accelerationDueS, _rateDueS;

    public SimulatedPolar(bool isVeritySense = false)
    {
        (_isVeritySense, IsBonded, RateHz) = (isVeritySense, false, isVeritySense ? 52 : 50);
        _files = new(packet => Send(PolarFiles.Requests, packet), () => _calendarS + UptimeS, SetTime);
    }

    /// <summary>A recording stops with 2 MB of it free on a 360, and 300 kB on a Verity Sense.</summary>
    public long CapacityBytes { get => _files.CapacityBytes; init => _files.CapacityBytes = value; }

    /// <summary>The size at which a recording goes on in another file. The vendor does not state the real one.</summary>
    public int PartBytes { get => _files.PartBytes; init => _files.PartBytes = value; }

    /// <summary>False for a 360 up to firmware 2.0.8, which cannot be told to record by itself.</summary>
    public bool HasTriggers { get; init; } = true;

    /// <summary>The vendor's frames hold up to 115 at rest. So many may need a larger MTU.</summary>
    public int AccelerationsPerFrame { get; init; } = SimulatedPolarFrames.UsualSamples;

    /// <summary>Its files, by path.</summary>
    public IDictionary<string, List<byte>> Files => _files.Contents;

    /// <summary>The charger ends a recording, and leaving it counts as being switched on.</summary>
    public bool IsOnCharger
    {
        get;
        set
        {
            field = value;
            if (value) StopAll();
            else StartByItself();
        }
    }

    public override bool IsLogging => _activity == Recorded;

    public override string Name => _isVeritySense ? "Polar Sense 0A1B2C3D" : "Polar 360 0A1B2C3D";

    public override IReadOnlyList<string> Characteristics =>
    [
        PolarControl.Characteristic, PolarDriver.Data, PolarFiles.Requests, PolarFiles.DeviceNotices, PolarFiles.HostNotices,
        PolarDriver.Battery,
    ];

    /// <summary>Rate, 16 bits, 8 g and three channels.</summary>
    private byte[] AccelerationSettings => [0, 1, (byte)RateHz, 0, 1, 1, 16, 0, 2, 1, 8, 0, 4, 1, 3];

    private static byte[] RateSettings => [0, 1, 52, 0, 1, 1, 16, 0, 2, 1, 0xD0, 7, 4, 1, 3];

    public override byte[] Read(string channel) => channel == PolarDriver.Battery ? [(byte)BatteryPercent] : [];

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        if (!IsBonded) return;
        if (channel == PolarFiles.Requests) _files.Receive(bytes);
        if (channel != PolarControl.Characteristic) return;
        var (status, parameters) = Obey(bytes.ToArray());
        Send(channel, [0xF0, bytes[0], bytes.Length > 1 ? bytes[1] : (byte)0xFF, status, 0, .. parameters]);
    }

    public override void OnDisconnected()
    {
        _rate = null;
        if (_activity == Streamed) StopAcceleration();
    }

    /// <summary>Switching it off and on keeps the time, and makes a Verity Sense's frames follow its calendar.</summary>
    public void Restart()
    {
        DropLink();
        StopAll();
        _framesS = _calendarS;
        StartByItself();
    }

    protected override void OnReset()
    {
        (_acceleration, _rate, _activity) = (null, null, 0);
        _calendarS = _framesS = FactoryTimeS;
        StartByItself();
    }

    protected override void Measure(in ImuSample sample)
    {
        while (_acceleration is not null && TryTake(ref _accelerationDueS, RateHz, out var taken))
        {
            var countsPerG = _activity == Recorded ? 1000 : 1 / GPerCount;
            _acceleration.Add(taken.AccelerationMps2 * (countsPerG / Units.GravityMps2), 8 * countsPerG, _framesS + taken.TimeS);
            if (!IsLogging || _files.FreeBytes > (_isVeritySense ? 300 << 10 : BytesToStart)) continue;
            StopAcceleration();
            _triggerMode = 0;
        }

        // The vendor's recording of a gyroscope at "52 Hz" runs at this rate.
        while (_rate is not null && TryTake(ref _rateDueS, 51.4, out var taken))
            _rate.Add(taken.AngularRateRadps * (Units.DegPerRad / DegpsPerCount), 2000 / DegpsPerCount, _framesS + taken.TimeS);
    }

    private (byte Status, byte[] Parameters) Obey(byte[] command) => command switch
    {
        [1, Acceleration or (Acceleration | Recorded)] => (0, AccelerationSettings),
        [1, AngularRate] when _isVeritySense => (0, RateSettings),
        [2, _, ..] when IsOnCharger => (13, []),
        [2, _, ..] when !_isVeritySense && !Files.ContainsKey(PolarCalendar.UserPath) => (12, []),
        [2, Acceleration or (Acceleration | Recorded), .. var settings] =>
            settings.SequenceEqual(AccelerationSettings) ? StartAcceleration(command[1] > Recorded) : (5, []),
        [2, AngularRate, .. var settings] when _isVeritySense => settings.SequenceEqual(RateSettings) ? StartRate() : (5, []),
        [3, Acceleration] => (_activity == 0 ? (byte)6 : StopAcceleration(), []),
        [3, AngularRate] => (Interlocked.Exchange(ref _rate, null) is null ? (byte)6 : (byte)0, []),
        [5] when _isVeritySense => (0, [(byte)(Acceleration | _activity), (byte)(AngularRate | (_rate is null ? 0 : Streamed))]),
        [5] => (0, [(byte)(Acceleration | _activity)]),
        [7 or 8 or 9, ..] when !HasTriggers => (1, []),
        [8 or 9, 1, ..] when _files.FreeBytes <= BytesToStart => (14, []),
        [7] when _triggerSettings is { } settings => (0, [_triggerMode, 1, Acceleration, (byte)settings.Length, .. settings]),
        [7] => (0, [_triggerMode, 0, Acceleration]),
        [8, var mode] => SetTrigger(mode, _triggerSettings),
        [9, 1, Acceleration, _, .. var settings] => SetTrigger(_triggerMode, settings),
        _ => (3, []),
    };

    private (byte, byte[]) SetTrigger(byte mode, byte[]? settings)
    {
        (_triggerMode, _triggerSettings) = (mode, settings);
        return (0, []);
    }

    private (byte, byte[]) StartAcceleration(bool isRecorded)
    {
        if (_activity != 0) return (6, []);
        if (isRecorded && _files.FreeBytes <= BytesToStart) return (14, []);
        if (isRecorded) _files.BeginRecording(AccelerationSettings);
        _activity = isRecorded ? Recorded : Streamed;
        _acceleration = isRecorded
            ? new(Acceleration, 0x81, _files.Record, AccelerationsPerFrame)
            : new(Acceleration, 0x80, Stream, AccelerationsPerFrame);
        return (0, isRecorded ? [] : Factor(GPerCount));
    }

    private (byte, byte[]) StartRate()
    {
        if (_rate is not null) return (6, []);
        _rate = new(AngularRate, 0x80, Stream, SimulatedPolarFrames.UsualSamples);
        return (0, Factor(DegpsPerCount));
    }

    private static byte[] Factor(float factor) => [5, 1, .. LittleEndian(BitConverter.SingleToInt32Bits(factor), 4)];

    private void Stream(byte[] frame) => Send(PolarDriver.Data, frame);

    private byte StopAcceleration()
    {
        if (IsLogging) _acceleration!.Flush();
        (_acceleration, _activity) = (null, 0);
        return 0;
    }

    private void StopAll()
    {
        StopAcceleration();
        _rate = null;
    }

    private void StartByItself()
    {
        if (_triggerMode == 1 && _triggerSettings is not null && !IsOnCharger) StartAcceleration(isRecorded: true);
    }

    private void SetTime(double timeS)
    {
        _calendarS = timeS - UptimeS;
        if (!_isVeritySense) _framesS = _calendarS;
    }
}
