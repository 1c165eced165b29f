using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.WitMotion.WitMotionDecoder;

namespace Gateway.Sensors.WitMotion;

/// <summary>Sets a WitMotion sensor up, without saving to its flash. One that ignores every command is used as it is.</summary>
internal sealed class WitMotionDriver : ISensorDriver
{
    // The tail is 9a34fb, one digit off the Bluetooth base UUID.
    public const string Service = "0000ffe5-0000-1000-8000-00805f9a34fb";
    public const string Notifications = "0000ffe4-0000-1000-8000-00805f9a34fb", Commands = "0000ffe9-0000-1000-8000-00805f9a34fb";

    public const int UnlockKey = 0xB588;

    private const int UsualBaudRate = 115200, UsualBaudCode = 6;

    /// <summary>Acceleration, rate of turn, angles and magnetic field: four frames of 110 bits.</summary>
    private const int FactoryContent = 0x1E, BitsPerShortSample = 440;

    /// <summary>The vendor's samples wait 3 to 5 s after connecting over LE, so commands before that may be missed.</summary>
    private const int LowEnergyTries = 4;

    private readonly SensorSession _session;
    private readonly WitMotionDecoder _decoder;
    private readonly SerialLine? _line;
    private readonly IGattLink? _gatt;

    private WitMotionDriver(SensorSession session, SerialLine? line, IGattLink? gatt) =>
        (_session, _decoder, _line, _gatt) = (session, new WitMotionDecoder(session.Output), line, gatt);

    public static SensorProtocol Protocol { get; } = new("witmotion", "WitMotion sensor", WitMotionRate.AllHz, 100)
    {
        Serial = new(
            [UsualBaudRate, 9600, 230400, 460800, 921600, 57600, 38400, 19200, 4800],
            (line, session) => new WitMotionDriver(session, line, null),
            heard => Decoded.SamplesIn(heard, output => new WitMotionDecoder(output)) >= 3)
        {
            Classic = new("1234", HasSerialModuleName),
        },
        Bluetooth = new(
            Notifications,
            (gatt, session) => new WitMotionDriver(session, null, gatt),
            device => device.Name.StartsWith("WT", StringComparison.Ordinal) || device.Services.Contains(Service))
        {
            Lookalike = NameLookalike,
        },
    };

    public async Task StartAsync(CancellationToken cancel)
    {
        var rate = WitMotionRate.All.First(known => known.Hz == _session.Rates.AskedHz);
        _session.LowRateCause = "It does not answer commands; set its rate with WitMotion's own program, or set RateHz to match.";
        if (_line is not null) rate = await OpenSerialAsync(_line, rate, cancel);
        else await _gatt!.SubscribeAsync(Notifications, _session.Through(_decoder.PushNotification), cancel);

        try
        {
            var tries = _gatt is null ? 1 : LowEnergyTries;
            while (!await ConfigureAsync(rate, cancel) && --tries > 0)
                await _session.DelayAsync(_session.Settings.Reply, cancel);
        }
        catch (SensorFault) when (_gatt is { Broken.IsCompleted: false })
        {
            // It streams once notifications are on, whatever becomes of commands.
        }

        if (_gatt?.LongestNotificationBytes < 2 * LongBytes)
        {
            _session.LowRateCause =
                "The Bluetooth MTU cuts notifications to 20 bytes. Raise ExchangeMTU in /etc/bluetooth/main.conf.";
        }
    }

    public async Task PollAsync(CancellationToken cancel)
    {
        // On products with 11-byte frames the battery's address means something else.
        if (_gatt is null && _decoder.FrameBytes == ShortBytes) return;
        if (await ReadAsync(WitMotionRegister.Battery, cancel) is not { } battery) return;
        if (WitMotionBattery.Percent(ReadInt16LittleEndian(battery)) is { } percent) _session.Output.BatteryPercent = percent;
        var word = await ReadAsync(WitMotionRegister.Temperature, cancel);
        _session.BetweenArrivals(() => _decoder.TemperatureC = word is null ? null : WitMotionCycle.TemperatureC(word));
    }

    private static string? NameLookalike(BluetoothDevice device) =>
        device.IsNamed("WTVB")
            ? $"'{device.Name}' is a WitMotion WTVB01 vibration sensor, another product. Use a WT901 or WT9011."
        : HasSerialModuleName(device)
            ? $"'{device.Name}' looks like a WitMotion BWT901CL, which works over classic Bluetooth but was heard only over LE. "
            + "Give the classic address that `rehab-gateway scan` finds."
            : null;

    private static bool HasSerialModuleName(BluetoothDevice device) => device.IsNamed("HC-0") || device.IsNamed("BWT901CL");

    /// <summary>Finds the baud rate, raises it if need be, and returns the fastest rate up to the wanted one that fits.</summary>
    private async Task<WitMotionRate> OpenSerialAsync(SerialLine line, WitMotionRate wanted, CancellationToken cancel)
    {
        line.Listen(_session.Through(_decoder.Push));
        if (!await line.FindBaudRateAsync(() => _session.WaitAsync(_session.FirstSample, _session.Settings.Reply, cancel)))
            return wanted;
        bool Fits(WitMotionRate rate) => _decoder.FrameBytes != ShortBytes || rate.Hz * BitsPerShortSample <= line.BaudRate;
        if (!Fits(wanted) && !line.IsBaudRateConfigured)
        {
            var slowBaudRate = line.BaudRate;
            await WriteAsync(WitMotionRegister.BaudRate, UsualBaudCode, cancel);
            line.BaudRate = UsualBaudRate;
            await _session.PauseAsync(cancel);
            var samples = _session.Count().Samples;
            await _session.DelayAsync(_session.Settings.Reply, cancel);
            if (_session.Count().Samples < samples + 3) line.BaudRate = slowBaudRate;
        }

        if (Fits(wanted)) return wanted;
        _session.LowRateCause =
            $"More does not fit in {line.BaudRate} baud; set it to {UsualBaudRate} with WitMotion's own program.";
        return WitMotionRate.All.LastOrDefault(Fits, WitMotionRate.All[0]);
    }

    /// <summary>Writes what differs, or writes blindly to a sensor that does not answer. True if the rate is in force.</summary>
    private async Task<bool> ConfigureAsync(WitMotionRate rate, CancellationToken cancel)
    {
        var code = await ReadWordAsync(WitMotionRegister.Rate, cancel);
        async Task<int?> Current(WitMotionRegister register) => code is null ? null : await ReadWordAsync(register, cancel);
        if (_gatt is not null || _decoder.FrameBytes >= LongBytes)
        {
            // The vendor's SDKs lack this register, so it is written only when it holds one of its two other known values.
            if (await Current(WitMotionRegister.FrameMeaning) is 1 or 2)
                await WriteAsync(WitMotionRegister.FrameMeaning, 0, cancel);
        }
        else
        {
            if (WitMotionMagnetometer.UtPerCount(await Current(WitMotionRegister.MagnetometerType)) is { } scale)
                _session.BetweenArrivals(() => _decoder.SetFieldScale(scale));
            if (await Current(WitMotionRegister.Content) != FactoryContent)
                await WriteAsync(WitMotionRegister.Content, FactoryContent, cancel);
        }

        if (await Current(WitMotionRegister.Bandwidth) != rate.BandwidthCode)
            await WriteAsync(WitMotionRegister.Bandwidth, rate.BandwidthCode, cancel);
        if (code != rate.Code)
        {
            await WriteAsync(WitMotionRegister.Rate, rate.Code, cancel);
            code = await Current(WitMotionRegister.Rate);
        }

        if (code is null) return false;
        var actual = WitMotionRate.All.FirstOrDefault(known => known.Code == code);
        _session.BetweenArrivals(() => _session.Output.RateHz = actual?.Hz);
        if (actual != rate) _session.LowRateCause = "It refuses that rate; set RateHz to match, or update its firmware.";
        else if (rate.Hz == _session.Rates.AskedHz) _session.LowRateCause = null;
        return actual == rate;
    }

    private async Task<int?> ReadWordAsync(WitMotionRegister register, CancellationToken cancel) =>
        await ReadAsync(register, cancel) is { } word ? ReadUInt16LittleEndian(word) : null;

    private async Task WriteAsync(WitMotionRegister register, int value, CancellationToken cancel)
    {
        await SendAsync(WitMotionRegister.Unlock, UnlockKey, cancel);
        await _session.PauseAsync(cancel);
        await SendAsync(register, value, cancel);
        await _session.PauseAsync(cancel);
    }

    /// <summary>The register's two bytes, or null with no answer. Only 20-byte replies repeat the address.</summary>
    private async Task<byte[]?> ReadAsync(WitMotionRegister register, CancellationToken cancel)
    {
        byte[] start = _decoder.FrameBytes == ShortBytes ? [Header, ShortRegisters] : [Header, Registers, (byte)register, 0];
        var reply = await _session.AskAsync(() => SendAsync(WitMotionRegister.Read, (int)register, cancel), start, cancel);
        return reply?[start.Length..(start.Length + 2)];
    }

    private Task SendAsync(WitMotionRegister register, int value, CancellationToken cancel)
    {
        byte[] command = [0xFF, 0xAA, (byte)register, (byte)value, (byte)(value >> 8)];
        return _line?.WriteAsync(command, cancel) ?? _gatt!.WriteAsync(Commands, command, cancel);
    }
}
