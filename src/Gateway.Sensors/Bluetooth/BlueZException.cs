namespace Gateway.Sensors.Bluetooth;

/// <summary>A call to BlueZ that failed, with the D-Bus error's name and text.</summary>
internal sealed class BlueZException(string name, string text, Exception? cause = null)
    : Exception($"{name}: {text.ReplaceLineEndings(" ").Trim()}", cause)
{
    public const string NoBus = "NoBus", Timeout = "Timeout";

    public static LinkProblem Blocked { get; } =
        new("The Bluetooth adapter is off or blocked.", "Run `sudo rfkill unblock bluetooth`.");

    public bool IsAlreadyDone => Says("AlreadyExists");

    /// <summary>BlueZ 5.66 gives the second as the text of <c>Failed</c>.</summary>
    public bool IsInProgress => Says("InProgress") || Says("already in progress");

    public bool IsNotifyAcquired => Says("Notify acquired");

    /// <summary>The device did not answer. A classic page that nobody answers ends in EHOSTDOWN.</summary>
    public bool IsTimeout => Says(Timeout) || Says("Host is down") || Says("ConnectionAttemptFailed");

    public LinkProblem Explain() => this switch
    {
        _ when Says(NoBus) => new("The system's D-Bus cannot be reached.", "Run `sudo systemctl start dbus bluetooth`."),
        _ when Says("ServiceUnknown") || Says("NameHasNoOwner") || Says("NoReply") || Says("Spawn") => new(
            "The Bluetooth service is not running.",
            "Run `sudo apt install bluez` and `sudo systemctl enable --now bluetooth`."),
        _ when Says("AccessDenied") => new(
            $"The user {Environment.UserName} may not use Bluetooth.",
            $"Run `sudo usermod -aG bluetooth {Environment.UserName}` and start the gateway again."),
        _ when Says("NotReady") || Says("not-powered") || Says("Blocked") => Blocked,
        _ when Says("UnknownObject") => new("BlueZ has forgotten it.", "The gateway looks for it again."),
        _ when Says("Authentication") => new(
            "It refuses to pair.",
            "Hold it next to the gateway. If it is paired with a phone, or its PIN was changed, reset it as its maker says."),
        _ when Says("Not paired") => new(
            "It answers only a host that it is paired with.",
            "If it has been reset, run `bluetoothctl remove` with its address, so that the gateway pairs anew."),
        _ => new(
            $"Bluetooth failed ({Message}).",
            "Check that the sensor is near and no phone has it; 2.4 GHz Wi-Fi can also cause this."),
    };

    private bool Says(string words) => Message.Contains(words, StringComparison.OrdinalIgnoreCase);
}
