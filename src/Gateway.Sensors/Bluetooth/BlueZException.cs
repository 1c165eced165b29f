namespace Gateway.Sensors.Bluetooth;

/// <summary>A call to BlueZ that failed, with the D-Bus error's name and text.</summary>
internal sealed class BlueZException(string name, string text, Exception? cause = null) : Exception($"{name}: {text}", cause)
{
    public const string NoBus = "NoBus", Timeout = "Timeout";

    public bool IsAlreadyConnected => Says("AlreadyConnected") || Says("already-connected");

    public bool IsInProgress => Says("InProgress");

    public bool IsControllerFull => Says("connection-limit");

    /// <summary>The sensor did not answer, so it may be far away.</summary>
    public bool IsTimeout => Says(Timeout);

    public LinkProblem Explain() => this switch
    {
        _ when Says(NoBus) => new("The system's D-Bus cannot be reached.", "Run `sudo systemctl start dbus bluetooth`."),
        _ when Says("ServiceUnknown") || Says("NameHasNoOwner") || Says("NoReply") || Says("Spawn") => new(
            "The Bluetooth service is not running.",
            "Run `sudo apt install bluez` and `sudo systemctl enable --now bluetooth`."),
        _ when Says("AccessDenied") => new(
            $"The user {Environment.UserName} may not use Bluetooth.",
            $"Run `sudo usermod -aG bluetooth {Environment.UserName}` and start the gateway again."),
        _ when Says("NotReady") || Says("not-powered") || Says("Blocked") =>
            new("The Bluetooth adapter is off or blocked.", "Run `sudo rfkill unblock bluetooth`."),
        { IsControllerFull: true } => new(
            "The Bluetooth adapter is at its limit of connections.",
            "Plug in a second, USB adapter; it is used as soon as it appears."),
        _ => new(
            $"Bluetooth failed ({Message}).",
            "Check that the sensor is near and no phone has it; 2.4 GHz Wi-Fi can also cause this."),
    };

    private bool Says(string words) => Message.Contains(words, StringComparison.OrdinalIgnoreCase);
}
