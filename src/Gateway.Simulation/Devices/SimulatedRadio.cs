using Gateway.Sensors;
using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;

namespace Gateway.Simulation.Devices;

/// <summary>
/// The air between a driver and a simulated device, with no BlueZ in between. A message takes no time, so an answer has arrived
/// by the time that its question has been written. It locks the device for each call.
/// </summary>
internal sealed class SimulatedRadio
{
    private readonly SimulatedLogger _device;
    private Link? _link;
    private long _bytesLeft = long.MaxValue;
    private Action? _afterBytes;

    public SimulatedRadio(SimulatedLogger device)
    {
        _device = device;
        (device.Send, device.DropLink, device.IsHeard) = (Deliver, Break, false);
    }

    public bool IsInRange
    {
        get;
        set
        {
            field = value;
            if (!value) Break();
        }
    } = true;

    public int Connections { get; private set; }

    /// <summary>Sees each channel and message that the host writes, and may lose it by returning false.</summary>
    public Func<string, byte[], bool> Writing { get; set; } = (_, _) => true;

    /// <summary>The same for what the device sends.</summary>
    public Func<string, byte[], bool> Notifying { get; set; } = (_, _) => true;

    public ISensorRoute RouteFor(SensorProtocol protocol) => new Route(this, protocol);

    /// <summary>Breaks the link once the device has sent this much more, and then does something.</summary>
    public void BreakAfter(long bytes, Action? then = null) => (_bytesLeft, _afterBytes) = (bytes, then);

    public void Break()
    {
        lock (_device)
        {
            if (_link is not { } link) return;
            (_link, _device.IsHeard) = (null, false);
            _device.OnDisconnected();
            link.Ending.SetResult(new SensorFault(FaultKind.Dropped, "It disconnected. Check that it is charged and in range."));
        }
    }

    private void Deliver(string channel, byte[] bytes)
    {
        if (_link?.Handlers.GetValueOrDefault(channel) is not { } handler || !Notifying(channel, bytes)) return;
        if ((_bytesLeft -= bytes.Length) >= 0)
        {
            handler(bytes);
            return;
        }

        _bytesLeft = long.MaxValue;
        Break();
        _afterBytes?.Invoke();
    }

    private sealed class Route(SimulatedRadio radio, SensorProtocol protocol) : ISensorRoute
    {
        public Task<(ILink Link, ISensorDriver Driver)> ConnectAsync(SensorSession session, CancellationToken cancel)
        {
            cancel.ThrowIfCancellationRequested();
            if (!radio.IsInRange) throw new SensorFault(FaultKind.Absent, "It is not heard.");
            var link = new Link(radio);
            lock (radio._device) (radio._link, radio._device.IsHeard, radio.Connections) = (link, true, radio.Connections + 1);
            return Task.FromResult<(ILink, ISensorDriver)>((link, protocol.Bluetooth!.CreateDriver(link, session)));
        }

        public void OnStreaming()
        {
        }

        public Task<SensorFault> OnFailureAsync(SensorFault fault, SensorSession session, CancellationToken cancel) =>
            Task.FromResult(fault);

        public void Dispose()
        {
        }
    }

    private sealed class Link(SimulatedRadio radio) : IGattLink
    {
        public TaskCompletionSource<SensorFault> Ending { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Dictionary<string, BytesHandler> Handlers { get; } = [];

        public Task<SensorFault> Broken => Ending.Task;

        public int? LongestNotificationBytes => 244;

        public bool Has(string characteristic) => radio._device.Characteristics.Contains(characteristic);

        public Task BondAsync(CancellationToken cancel) => WhileUp(() => radio._device.IsBonded = true);

        public Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel) =>
            WhileUp(() => radio._device.Read(characteristic));

        public Task WriteAsync(string characteristic, byte[] value, GattWrite kind, CancellationToken cancel) => WhileUp(() =>
        {
            var arrives = radio.Writing(characteristic, value) && !Broken.IsCompleted;
            if (arrives) radio._device.Receive(characteristic, value);
            return arrives;
        });

        public Task SubscribeAsync(
            string characteristic, BytesHandler notified, GattDelivery delivery, CancellationToken cancel) =>
            WhileUp(() => Handlers[characteristic] = notified);

        public ValueTask DisposeAsync()
        {
            if (!Broken.IsCompleted) radio.Break();
            return ValueTask.CompletedTask;
        }

        private Task<T> WhileUp<T>(Func<T> call)
        {
            lock (radio._device) return Broken.IsCompleted ? Task.FromException<T>(Broken.Result) : Task.FromResult(call());
        }
    }
}
