using System.Collections.Concurrent;
using Microsoft.Win32.SafeHandles;
using Tmds.DBus.Protocol;

namespace Gateway.Sensors.Bluetooth;

/// <summary>
/// The gateway's own D-Bus object, which BlueZ calls as a pairing agent and as a serial port profile. It rejects whatever the
/// gateway did not itself begin.
/// </summary>
internal sealed class BlueZCallbacks : IPathMethodHandler
{
    public string Path => "/org/rehab/gateway";

    public bool HandlesChildPaths => false;

    /// <summary>By the path of the device that is being paired.</summary>
    public ConcurrentDictionary<string, string> Pins { get; } = [];

    /// <summary>By the path of the device that is being connected.</summary>
    public ConcurrentDictionary<string, TaskCompletionSource<SafeFileHandle>> AwaitedSockets { get; } = [];

    public ValueTask HandleMethodAsync(MethodContext context)
    {
        var reader = context.Request.GetBodyReader();
        switch (context.Request.MemberAsString, context.Request.SignatureAsString)
        {
            case ("RequestPinCode", "o") when Pins.TryGetValue(reader.ReadObjectPathAsString(), out var pin):
                Reply(context, pin);
                break;
            case ("NewConnection", "oha{sv}") when AwaitedSockets.TryRemove(reader.ReadObjectPathAsString(), out var awaited):
                awaited.SetResult(reader.ReadHandle<SafeFileHandle>()!);
                Reply(context, null);
                break;
            case ("Release" or "Cancel" or "RequestDisconnection", _):
                Reply(context, null);
                break;
            default:
                context.ReplyError("org.bluez.Error.Rejected", "The gateway did not ask for this.");
                break;
        }

        return ValueTask.CompletedTask;
    }

    private static void Reply(MethodContext context, string? text)
    {
        using var writer = context.CreateReplyWriter(text is null ? null : "s");
        if (text is not null) writer.WriteString(text);
        context.Reply(writer.CreateMessage());
    }
}
