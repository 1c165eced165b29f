using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Open;

/// <summary>Reads a home-made sensor, over serial or Bluetooth LE. It streams unasked, and may ignore the one command.</summary>
internal sealed class OpenDriver(SensorSession session, SerialLine? line, IGattLink? gatt) : ISensorDriver
{
    public const string Service = "7e1a0001" + UuidTail, Notifications = "7e1a0002" + UuidTail, Commands = "7e1a0003" + UuidTail;

    private const string UuidTail = "-5c3b-4f6d-9a27-8b41d0c6e9f2";

    public static SensorProtocol Protocol { get; } = new("open", "sensor with the open protocol", [20, 25, 50, 100, 200], 100)
    {
        Serial = new(
            [115200, 230400, 460800, 921600, 57600],
            (line, session) => new OpenDriver(session, line, null),
            heard => Decoded.SamplesIn(heard, output => new OpenDecoder(output)) > 0),
        Bluetooth = new(
            Notifications, (gatt, session) => new OpenDriver(session, null, gatt), device => device.Services.Contains(Service)),
    };

    public async Task StartAsync(CancellationToken cancel)
    {
        var received = session.Through(new OpenDecoder(session.Output).Push);
        if (line is null)
        {
            await gatt!.SubscribeAsync(Notifications, received, cancel);
            if (!gatt.Has(Commands)) return;
        }
        else
        {
            // Many boards restart when their port opens, and take a second or two to come up.
            line.Listen(received);
            await line.FindBaudRateAsync(() => session.WaitAsync(session.FirstSample, 3 * session.Settings.Reply, cancel));
        }

        var rateHz = (int)session.Rates.AskedHz;
        byte[] rate = [(byte)rateHz, (byte)(rateHz >> 8)];
        var command = OpenFrame.Build(OpenFrame.SetRate, rate);
        Task Send() => line?.WriteAsync(command, cancel) ?? gatt!.WriteAsync(Commands, command, cancel);
        if (await session.AskAsync(Send, rate, cancel) is null)
            session.LowRateCause = "It did not confirm that rate; set RateHz to the rate of its firmware.";
    }
}
