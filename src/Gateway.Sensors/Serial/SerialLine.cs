using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.Serial;

/// <summary>A serial link as a driver sees it, with the baud rates that its sensor might be at.</summary>
/// <param name="link">Opened at the first of the rates.</param>
/// <param name="baudRates">Only one if it is configured.</param>
internal sealed class SerialLine(ISerialLink link, IReadOnlyList<int> baudRates)
{
    public int BaudRate
    {
        get;
        set
        {
            if (value != field) link.SetBaudRate(field = value);
        }
    } = baudRates[0];

    public bool IsBaudRateConfigured => baudRates.Count == 1;

    public void Listen(BytesHandler received) => link.Listen(received);

    public Task WriteAsync(byte[] bytes, CancellationToken cancel) => link.WriteAsync(bytes, cancel);

    /// <summary>Stays at the first baud rate at which the sensor makes sense. False, back at the first, if none does.</summary>
    public async Task<bool> FindBaudRateAsync(Func<Task<bool>> makesSense)
    {
        foreach (var baudRate in baudRates)
        {
            BaudRate = baudRate;
            if (await makesSense()) return true;
        }

        BaudRate = baudRates[0];
        return false;
    }
}
