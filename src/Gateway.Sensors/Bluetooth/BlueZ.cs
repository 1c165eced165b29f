using Gateway.Sensors.Supervision;
using Microsoft.Win32.SafeHandles;
using Tmds.DBus.Protocol;

namespace Gateway.Sensors.Bluetooth;

/// <summary>The calls to BlueZ over D-Bus. Each has a deadline, and throws <see cref="BlueZException"/> when it fails.</summary>
internal sealed class BlueZ(LinkSettings settings, TimeProvider time) : IDisposable
{
    public const string Service = "org.bluez";
    public const string Properties = "org.freedesktop.DBus.Properties", ObjectManager = "org.freedesktop.DBus.ObjectManager";

    private const string Root = "/org/bluez", Agents = "org.bluez.AgentManager1", Profiles = "org.bluez.ProfileManager1";

    private readonly Lock _gate = new();
    private DBusConnection? _connection;
    private Task _connected = Task.CompletedTask;
    private Task? _disconnected;

    private delegate void BodyWriter(ref MessageWriter writer);

    public BlueZCallbacks Callbacks { get; } = new();

    /// <summary>Awaits a call for which <c>AlreadyExists</c> is as good as success.</summary>
    public static async Task UnlessDoneAsync(Task call)
    {
        try
        {
            await call;
        }
        catch (BlueZException error) when (error.IsAlreadyDone)
        {
        }
    }

    public Task<BlueZObjects> ListAsync(CancellationToken cancel) => OnBusAsync(
        bus => bus.CallMethodAsync(Request(bus, "/", ObjectManager, "GetManagedObjects"), (reply, _) => BlueZObjects.Read(reply)),
        cancel);

    public Task CallAsync(string path, string kind, string method, CancellationToken cancel) =>
        CallAsync(path, kind, method, null, null, cancel);

    public Task SetPoweredAsync(string adapterPath, bool isPowered, CancellationToken cancel) =>
        SetAsync(adapterPath, BlueZObjects.Adapter, "Powered", isPowered, cancel);

    public Task TrustAsync(BluetoothDevice device, CancellationToken cancel) =>
        SetAsync(device.Path, BlueZObjects.Device, "Trusted", true, cancel);

    public Task FilterDiscoveryAsync(string adapterPath, Transport transport, CancellationToken cancel) => CallAsync(
        adapterPath, BlueZObjects.Adapter, "SetDiscoveryFilter", "a{sv}",
        (ref writer) => WriteOption(ref writer, "Transport", transport == Transport.Classic ? "bredr" : "le"), cancel);

    public Task RemoveAsync(BluetoothDevice device, CancellationToken cancel) => CallAsync(
        device.AdapterPath, BlueZObjects.Adapter, "RemoveDevice", "o",
        (ref writer) => writer.WriteObjectPath(device.Path), cancel);

    public Task RegisterAgentAsync(CancellationToken cancel) => CallAsync(
        Root, Agents, "RegisterAgent", "os",
        (ref writer) =>
        {
            writer.WriteObjectPath(Callbacks.Path);
            writer.WriteString("NoInputNoOutput");
        },
        cancel);

    public Task UnregisterAgentAsync(CancellationToken cancel) =>
        CallAsync(Root, Agents, "UnregisterAgent", "o", (ref writer) => writer.WriteObjectPath(Callbacks.Path), cancel);

    /// <summary>As a client only, so that nobody can connect to the gateway.</summary>
    public Task RegisterProfileAsync(string uuid, CancellationToken cancel) => CallAsync(
        Root, Profiles, "RegisterProfile", "osa{sv}",
        (ref writer) =>
        {
            writer.WriteObjectPath(Callbacks.Path);
            writer.WriteString(uuid);
            WriteOption(ref writer, "Role", "client");
        },
        cancel);

    public Task ConnectProfileAsync(BluetoothDevice device, string uuid, CancellationToken cancel) =>
        CallAsync(device.Path, BlueZObjects.Device, "ConnectProfile", "s", (ref writer) => writer.WriteString(uuid), cancel);

    public Task<byte[]> ReadAsync(GattCharacteristic characteristic, CancellationToken cancel) => OnBusAsync(
        bus => bus.CallMethodAsync(
            Request(bus, characteristic.Path, BlueZObjects.Characteristic, "ReadValue", "a{sv}", WriteNoOptions),
            (reply, _) => reply.GetBodyReader().ReadArrayOfByte()),
        cancel);

    /// <summary>Subscribes, and returns a socket that gives one notification for each read.</summary>
    public Task<SafeFileHandle> AcquireNotifyAsync(GattCharacteristic characteristic, CancellationToken cancel) => OnBusAsync(
        bus => bus.CallMethodAsync(
            Request(bus, characteristic.Path, BlueZObjects.Characteristic, "AcquireNotify", "a{sv}", WriteNoOptions),
            (reply, _) => reply.GetBodyReader().ReadHandle<SafeFileHandle>()!),
        cancel);

    public Task WriteAsync(
        GattCharacteristic characteristic, byte[] value, GattWrite kind, CancellationToken cancel) => CallAsync(
        characteristic.Path, BlueZObjects.Characteristic, "WriteValue", "aya{sv}",
        (ref writer) =>
        {
            writer.WriteArray(value);
            var isCommand = kind == GattWrite.WithoutResponse
                || (kind == GattWrite.Quickest && characteristic.Flags.Contains("write-without-response"));
            WriteOption(ref writer, "type", isCommand ? "command" : "request");
        },
        cancel);

    /// <summary>Passes on matching signals, on the connection's own thread, until disposed or until the bus closes.</summary>
    public Task<IDisposable> WatchAsync(
        MatchRule rule, Action<Message> signalled, Action closed, CancellationToken cancel) => OnBusAsync(
        bus => bus.AddMatchAsync(
            rule,
            (signal, _) =>
            {
                signalled(signal);
                return true;
            },
            (Notification<bool> notification) =>
            {
                if (notification.IsCompletion) closed();
            },
            emitOnCapturedContext: false,
            ObserverFlags.EmitOnConnectionFailed | ObserverFlags.EmitOnReaderFailed).AsTask(),
        cancel);

    public void Dispose()
    {
        lock (_gate) _connection?.Dispose();
    }

    private static void WriteNoOptions(ref MessageWriter writer) => writer.WriteDictionaryEnd(writer.WriteDictionaryStart());

    private static void WriteOption(ref MessageWriter writer, string name, string value) =>
        writer.WriteDictionary(new Dictionary<string, VariantValue> { [name] = value });

    private static MessageBuffer Request(
        DBusConnection bus, string path, string kind, string method, string? signature = null, BodyWriter? body = null)
    {
        var writer = bus.GetMessageWriter();
        try
        {
            writer.WriteMethodCallHeader(Service, path, kind, method, signature);
            body?.Invoke(ref writer);
            return writer.CreateMessage();
        }
        finally
        {
            writer.Dispose();
        }
    }

    private Task SetAsync(string path, string kind, string property, bool value, CancellationToken cancel) => CallAsync(
        path, Properties, "Set", "ssv",
        (ref writer) =>
        {
            writer.WriteString(kind);
            writer.WriteString(property);
            writer.WriteVariantBool(value);
        },
        cancel);

    private async Task CallAsync(
        string path, string kind, string method, string? signature, BodyWriter? body, CancellationToken cancel) =>
        await OnBusAsync(bus => bus.CallMethodAsync(Request(bus, path, kind, method, signature, body), (_, _) => true), cancel);

    private async Task<T> OnBusAsync<T>(Func<DBusConnection, Task<T>> call, CancellationToken cancel)
    {
        try
        {
            var (bus, connected) = Connection();
            await connected.WaitAsync(settings.Connect, time, cancel);
            return await call(bus).WaitAsync(settings.Connect, time, cancel);
        }
        catch (DBusErrorReplyException error)
        {
            throw new BlueZException(error.ErrorName, error.ErrorMessage, error);
        }
        catch (TimeoutException error)
        {
            throw new BlueZException(BlueZException.Timeout, "no answer", error);
        }
        catch (Exception error) when (error is DBusExceptionBase or ObjectDisposedException or FormatException)
        {
            throw new BlueZException(BlueZException.NoBus, error.Message, error);
        }
    }

    /// <summary>The connection, made anew if the bus has restarted.</summary>
    private (DBusConnection Bus, Task Connected) Connection()
    {
        lock (_gate)
        {
            if (_connection is null || _connected.IsFaulted || _disconnected?.IsCompleted == true)
            {
                _connection?.Dispose();
                _disconnected = null;
                _connection = new DBusConnection(settings.BusAddress ?? DBusAddress.System ?? "");
                _connected = ConnectAsync(_connection);
            }

            return (_connection, _connected);
        }
    }

    private async Task ConnectAsync(DBusConnection bus)
    {
        await bus.ConnectAsync();
        bus.AddMethodHandler(Callbacks);
        lock (_gate) _disconnected = bus.DisconnectedAsync();
    }
}
