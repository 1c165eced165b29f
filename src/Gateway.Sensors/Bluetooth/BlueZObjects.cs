using Tmds.DBus.Protocol;
using Properties = System.Collections.Generic.Dictionary<string, Tmds.DBus.Protocol.VariantValue>;

namespace Gateway.Sensors.Bluetooth;

internal enum Transport
{
    LowEnergy,
    Classic,
}

internal sealed record BluetoothAdapter(string Path, bool IsPowered)
{
    public string Name => Path[(Path.LastIndexOf('/') + 1)..];
}

/// <summary>A device as one adapter knows it.</summary>
internal sealed record BluetoothDevice(string Path, string Address, string Name)
{
    /// <summary>BlueZ gives the signal strength only of a device that a scan has just heard.</summary>
    public int? SignalDbm { get; init; }

    public bool IsConnected { get; init; }

    public bool HasPublicAddress { get; init; }

    public bool IsPaired { get; init; }

    /// <summary>It has a class of device, which only classic Bluetooth gives.</summary>
    public bool IsClassic { get; init; }

    public bool HasResolvedServices { get; init; }

    public IReadOnlyList<string> Services { get; init; } = [];

    public IReadOnlyList<int> Manufacturers { get; init; } = [];

    public bool IsNear => SignalDbm is not null || IsConnected;

    public string AdapterPath => Path[..Path.LastIndexOf('/')];

    public bool HasAddress(string? address) => Address.Equals(address, StringComparison.OrdinalIgnoreCase);

    public bool IsNamed(string part) => Name.Contains(part, StringComparison.OrdinalIgnoreCase);
}

internal sealed record GattCharacteristic(string Path, string Uuid, IReadOnlyList<string> Flags, int? Mtu);

/// <summary>All that BlueZ knew at one moment.</summary>
internal sealed class BlueZObjects
{
    public const string Adapter = "org.bluez.Adapter1", Device = "org.bluez.Device1";
    public const string Characteristic = "org.bluez.GattCharacteristic1";

    private readonly List<GattCharacteristic> _characteristics = [];

    public List<BluetoothAdapter> Adapters { get; } = [];

    public List<BluetoothDevice> Devices { get; } = [];

    /// <summary>Reads the reply to <c>GetManagedObjects</c>.</summary>
    public static BlueZObjects Read(Message reply)
    {
        var objects = new BlueZObjects();
        var reader = reply.GetBodyReader();
        for (var paths = reader.ReadDictionaryStart(); reader.HasNext(paths);)
        {
            var path = reader.ReadObjectPathAsString();
            for (var interfaces = reader.ReadDictionaryStart(); reader.HasNext(interfaces);)
                objects.Add(path, reader.ReadString(), reader.ReadDictionaryOfStringToVariantValue());
        }

        objects.Adapters.Sort((one, other) => string.CompareOrdinal(one.Path, other.Path));
        return objects;
    }

    /// <summary>All of them for no name.</summary>
    public List<BluetoothAdapter> AdaptersNamed(string? name) =>
        Adapters.FindAll(adapter => name is null || adapter.Name == name);

    public BluetoothDevice? Find(string adapterPath, string address) =>
        Devices.Find(device => device.AdapterPath == adapterPath && device.HasAddress(address));

    public List<GattCharacteristic> CharacteristicsOf(BluetoothDevice device) =>
        _characteristics.FindAll(characteristic => characteristic.Path.StartsWith(device.Path + '/', StringComparison.Ordinal));

    private static bool Flag(Properties properties, string name) =>
        properties.GetValueOrDefault(name) is { Type: VariantValueType.Bool } value && value.GetBool();

    private static string Text(VariantValue value) => value.Type == VariantValueType.String ? value.GetString() : "";

    private static int? Number(VariantValue value) => value.Type switch
    {
        VariantValueType.Int16 => value.GetInt16(),
        VariantValueType.UInt16 => value.GetUInt16(),
        VariantValueType.Int32 => value.GetInt32(),
        _ => null,
    };

    private static string[] Texts(VariantValue value) => value.Type == VariantValueType.Array
        ? [.. Enumerable.Range(0, value.Count).Select(index => Text(value.GetItem(index)).ToLowerInvariant())]
        : [];

    private static int[] Keys(VariantValue value) => value.Type == VariantValueType.Dictionary
        ? [.. Enumerable.Range(0, value.Count).Select(index => Number(value.GetDictionaryEntry(index).Key)).OfType<int>()]
        : [];

    private void Add(string path, string kind, Properties properties)
    {
        VariantValue Property(string name) => properties.GetValueOrDefault(name);
        switch (kind)
        {
            case Adapter:
                Adapters.Add(new(path, Flag(properties, "Powered")));
                break;
            case Characteristic:
                var uuid = Text(Property("UUID")).ToLowerInvariant();
                _characteristics.Add(new(path, uuid, Texts(Property("Flags")), Number(Property("MTU"))));
                break;
            case Device:
                // Anyone in radio range chooses this name, and it goes to terminals and logs.
                var name = string.Concat(Text(Property("Name")).Where(letter => !char.IsControl(letter)).Take(40));
                Devices.Add(new(path, Text(Property("Address")), name)
                {
                    SignalDbm = Number(Property("RSSI")),
                    IsConnected = Flag(properties, "Connected"),
                    HasPublicAddress = Text(Property("AddressType")) == "public",
                    IsPaired = Flag(properties, "Paired"),
                    IsClassic = properties.ContainsKey("Class"),
                    HasResolvedServices = Flag(properties, "ServicesResolved"),
                    Services = Texts(Property("UUIDs")),
                    Manufacturers = Keys(Property("ManufacturerData")),
                });
                break;
        }
    }
}
