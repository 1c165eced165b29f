using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Supervision;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.MovellaDot;

/// <summary>Sets a Movella (Xsens) DOT up over Bluetooth LE.</summary>
internal sealed class DotDriver(IGattLink gatt, SensorSession session) : ISensorDriver
{
    public const string DeviceControl = "15171002" + UuidTail, Measurement = "15172001" + UuidTail;
    public const string MediumPayload = "15172003" + UuidTail, Battery = "15173001" + UuidTail;
    public const string DeviceInformation = "15171001" + UuidTail;
    public const int ControlBytes = 32, RateOffset = 24;

    private const string UuidTail = "-4947-11e9-8646-d663bd873d93";
    private const int Manufacturer = 0x0886, PowerOffset = 2, ProductCodeOffset = 28;
    private const byte ApplyPower = 0x02, ApplyRate = 0x10, WakeOnUsb = 0x02;

    private readonly DotDecoder _decoder = new(session.Output);

    public static SensorProtocol Protocol { get; } = new("movella-dot", "Movella DOT", [10, 12, 15, 20, 30, 60], 60)
    {
        Bluetooth = new(
            MediumPayload,
            (gatt, session) => new DotDriver(gatt, session),
            device => device.IsNamed("Xsens DOT") || device.IsNamed("Movella DOT")
                || device.Manufacturers.Contains(Manufacturer)),
    };

    public async Task StartAsync(CancellationToken cancel)
    {
        if (gatt.LongestNotificationBytes < DotDecoder.PayloadBytes) throw SensorFault.Unusable(DotDecoder.CutByMtu);

        // A measurement left running locks the rate, and may be in another mode.
        if (await ReadAsync(Measurement, cancel) is [_, 1, var mode, ..])
            await gatt.WriteAsync(Measurement, [1, 0, mode], cancel);
        var control = await ReadAsync(DeviceControl, cancel);
        await WakeOnUsbAsync(control, cancel);
        await SetRateAsync(control, cancel);
        await gatt.SubscribeAsync(MediumPayload, session.Through(_decoder.PushMeasurement), cancel);
        await gatt.WriteAsync(Measurement, [1, 1, DotDecoder.Mode], cancel);
    }

    public async Task PollAsync(CancellationToken cancel) => _decoder.PushBattery(await gatt.ReadAsync(Battery, cancel));

    public async Task StopAsync(CancellationToken cancel) => await gatt.WriteAsync(Measurement, [1, 0, DotDecoder.Mode], cancel);

    /// <summary>Empty if the read fails. Samples carry their own time, so the stream is usable without any read-back.</summary>
    private async Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel)
    {
        try
        {
            return await gatt.ReadAsync(characteristic, cancel);
        }
        catch (SensorFault) when (!gatt.Broken.IsCompleted)
        {
            return [];
        }
    }

    private static int? RateHz(byte[] control) =>
        control.Length >= ControlBytes && ReadUInt16LittleEndian(control.AsSpan(RateOffset)) is > 0 and var rateHz
            ? rateHz
            : null;

    /// <summary>A second-generation DOT that ran flat would otherwise stay off until its button is held for 2 s.</summary>
    private async Task WakeOnUsbAsync(byte[] control, CancellationToken cancel)
    {
        if (control.Length < ControlBytes || (control[PowerOffset] & WakeOnUsb) != 0) return;
        var information = await ReadAsync(DeviceInformation, cancel);
        if (information.Length <= ProductCodeOffset || information.AsSpan(ProductCodeOffset).StartsWith("XS-T01"u8)) return;

        // Bit 0 of the same byte would switch it off.
        (control[0], control[PowerOffset]) = (ApplyPower, WakeOnUsb);
        await gatt.WriteAsync(DeviceControl, control, cancel);
    }

    private async Task SetRateAsync(byte[] control, CancellationToken cancel)
    {
        if (control.Length >= ControlBytes && RateHz(control) != session.Rates.AskedHz)
        {
            control[0] = ApplyRate;
            WriteUInt16LittleEndian(control.AsSpan(RateOffset), (ushort)session.Rates.AskedHz);
            await gatt.WriteAsync(DeviceControl, control, cancel);
            control = await ReadAsync(DeviceControl, cancel);
        }

        if (RateHz(control) is not { } rateHz) return;
        session.Output.RateHz = rateHz;
        if (rateHz != session.Rates.AskedHz)
            session.LowRateCause = $"It stays at {rateHz} Hz, as it does while synchronised; stop that in the Movella DOT app.";
    }
}
