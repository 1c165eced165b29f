using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Supervision;
using static Gateway.Sensors.MetaMotion.MetaMotionDecoder;

namespace Gateway.Sensors.MetaMotion;

/// <summary>
/// Sets an MbientLab MetaMotion R or S up over Bluetooth LE. Every message is a module, a register and a payload.
/// </summary>
internal sealed class MetaMotionDriver(IGattLink gatt, SensorSession session) : ISensorDriver
{
    public const string Service = "326a9000" + UuidTail, Commands = "326a9001" + UuidTail, Notifications = "326a9006" + UuidTail;
    public const byte Power = 0x01, Sampling = 0x02, Configuration = 0x03, Fusion = 0x19;

    private const string UuidTail = "-85cb-9195-d9dd-464cfbbae75a";
    private const byte MagnetometerAveraging = 0x04, Magnetometer25Hz = 6;

    private readonly MetaMotionDecoder _decoder = new(session.Output);
    private readonly List<(byte Module, byte Register)> _streams = [];

    public static SensorProtocol Protocol { get; } = new("metamotion", "MbientLab MetaMotion", [25, 50, 100, 200], 100)
    {
        Bluetooth = new(
            Notifications,
            (gatt, session) => new MetaMotionDriver(gatt, session),
            device => device.IsNamed("MetaWear") || device.IsNamed("MetaMotion") || device.Services.Contains(Service)),
    };

    public async Task StartAsync(CancellationToken cancel)
    {
        await gatt.SubscribeAsync(Notifications, session.Through(message => _decoder.Push(message, session.ArrivalS)), cancel);

        // Streams outlive connections, and the board's own fusion overrides the ranges.
        await SendAsync([Fusion, Power, 0], cancel);
        var accelerometer = await ConfigureAsync(MetaMotionChip.Accelerometer, cancel);
        var gyroscope = await ConfigureAsync(MetaMotionChip.Gyroscope, cancel);
        await ConfigureMagnetometerAsync(cancel);
        session.BetweenArrivals(() => _decoder.Expect(accelerometer, gyroscope));

        foreach (var (module, register) in _streams) await SendAsync([module, register, 1], cancel);
        foreach (var (module, _) in _streams) await SendAsync([module, Sampling, 1, 0], cancel);
        foreach (var (module, _) in _streams) await SendAsync([module, Power, 1], cancel);
    }

    public async Task PollAsync(CancellationToken cancel) => await SendAsync([Settings, BatteryRead], cancel);

    public async Task StopAsync(CancellationToken cancel)
    {
        foreach (var (module, register) in _streams) await StopAsync(module, [register], cancel);
    }

    private async Task<MetaMotionStream> ConfigureAsync(byte module, CancellationToken cancel)
    {
        var description = await ReadAsync(module, 0, cancel) ?? throw SensorFault.NoAnswer(Protocol.Product);
        var chip = MetaMotionChip.Of(description) ?? throw SensorFault.Unusable(
            "This MetaWear board lacks the BMI160 or BMI270 motion chip, so it is another product. Use a MetaMotion R or S.");
        session.Output.Product = chip.IsBmi270 ? "MetaMotion S" : "MetaMotion R";
        await StopAsync(module, [chip.Single, chip.Packed], cancel);

        // Data does not state its range, so the scale is taken from what the board says is in force.
        byte[] setting = [module, Configuration, chip.RateSetting(session.Rates.AskedHz), chip.Ranges[0].Code];
        await SendAsync(setting, cancel);
        if (await ReadAsync(module, Configuration, cancel) is { Length: >= 4 } inForce) setting = inForce;
        var rateHz = MetaMotionChip.RateHz(setting[2]);
        if (chip.CountsPerUnit(setting[3]) is not { } counts || rateHz != (session.Output.RateHz ??= rateHz))
            throw SensorFault.Unusable("It does not keep its rate and range. Reset it with the MetaBase app.");

        // The first revision of the BMI160's modules cannot pack samples.
        var canPack = description is not [_, _, _, 0, ..] || chip.IsBmi270;
        var stream = new MetaMotionStream(chip, canPack ? chip.Packed : chip.Single, counts);
        _streams.Add((module, stream.Register));
        return stream;
    }

    private async Task ConfigureMagnetometerAsync(CancellationToken cancel)
    {
        if (await ReadAsync(Magnetometer, 0, cancel) is not [_, _, 0, ..]) return;
        await StopAsync(Magnetometer, [MagnetometerData, MagnetometerPacked], cancel);
        await SendAsync([Magnetometer, MagnetometerAveraging, 0x04, 0x0E], cancel);
        await SendAsync([Magnetometer, Configuration, Magnetometer25Hz], cancel);
        _streams.Add((Magnetometer, MagnetometerData));
    }

    private async Task StopAsync(byte module, byte[] registers, CancellationToken cancel)
    {
        await SendAsync([module, Power, 0], cancel);
        await SendAsync([module, Sampling, 0, 1], cancel);
        foreach (var register in registers) await SendAsync([module, register, 0], cancel);
    }

    private Task<byte[]?> ReadAsync(byte module, byte register, CancellationToken cancel)
    {
        byte[] request = [module, (byte)(register | ReadBit)];
        return session.AskAsync(() => SendAsync(request, cancel), request, cancel);
    }

    private Task SendAsync(byte[] message, CancellationToken cancel) => gatt.WriteAsync(Commands, message, cancel);
}
