using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Serial;

/// <summary>A stream of bytes to and from a sensor.</summary>
internal interface ISerialLink : ILink
{
    void SetBaudRate(int baudRate);

    /// <summary>Starts passing on what arrives. Call it once.</summary>
    void Listen(BytesHandler received);

    Task WriteAsync(byte[] bytes, CancellationToken cancel);
}
