using Gateway.Delivery;
using Gateway.Infrastructure.Configuration;
using Gateway.Infrastructure.Mqtt;
using Gateway.Motion;
using Microsoft.Extensions.Configuration;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>Reading settings connects to nothing.</summary>
public sealed class DeliverySettingsTests : IDisposable
{
    private readonly TempDirectory _folder = new();

    public DeliverySettingsTests()
    {
        _folder.Write("password", "secret\n");
        _folder.Write("two-lines", "secret\nsecret\n");
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Url=mqtts://broker.example.org", "mqtts://broker.example.org:8883/")]
    [InlineData("Url=MQTT://LocalHost/", "mqtt://localhost:1883/")]
    [InlineData("Url=mqtt://[::1]:1884", "mqtt://[::1]:1884/")]
    [InlineData("Url=mqtt://broker.example.org AllowPlainText=true", "mqtt://broker.example.org:1883/")]
    public void An_address_gets_its_usual_port(string keys, string url) => Assert.Equal(url, Read(keys).Mqtt.Url!.ToString());

    [Theory]
    [InlineData("", "127.0.0.1:1883")]
    [InlineData("Listen=localhost:0", "127.0.0.1:0")]
    [InlineData("Listen=0.0.0.0:1884 Username=u PasswordFile=password", "0.0.0.0:1884")]
    public void Without_an_address_the_embedded_broker_listens(string keys, string endPoint) =>
        Assert.Equal((null, endPoint), (Read(keys).Mqtt.Url, Read(keys).Mqtt.Listen.ToString()));

    [Theory]
    [InlineData("Url=mqtt://broker.example.org", "Mqtt:Url: would send patient data unencrypted")]
    [InlineData("Url=mqtt://localhost.example.org", "Mqtt:Url: would send patient data unencrypted")]
    [InlineData("Url=mqtts://user:secret@broker.example.org", "Mqtt:Url: must not hold")]
    [InlineData("Url=broker.example.org:8883", "Mqtt:Url: is not a broker's address")]
    [InlineData("Url=https://broker.example.org", "Mqtt:Url: is not a broker's address")]
    [InlineData("Url=mqtts://broker.example.org?password=secret", "Mqtt:Url: is not a broker's address")]
    [InlineData("Listen=0.0.0.0:1883", "Mqtt:Listen: reaches beyond this machine")]
    [InlineData("Listen=[::]:1883", "Mqtt:Listen: reaches beyond this machine")]
    [InlineData("Listen=1883", "Mqtt:Listen: '1883' is not an address and port")]
    [InlineData("Listen=127.0.0.1:1 Url=mqtt://localhost", "Mqtt:Listen: is for the embedded broker")]
    [InlineData("Password=secret", "Mqtt:Password: unknown key")]
    [InlineData("PasswordFile=password", "Mqtt:Username: is missing")]
    [InlineData("Username=u PasswordFile=two-lines", "does not hold a password on one line")]
    [InlineData("Username=u PasswordFile=credential:absent", "LoadCredential=absent")]
    [InlineData("Url=mqtt://localhost CaFile=password", "Mqtt:CaFile: is only used with TLS")]
    [InlineData("Url=mqtts://localhost CaFile=password", "does not hold a certificate in PEM form")]
    [InlineData("Url=mqtts://localhost KeyFile=password", "Mqtt:CertificateFile: is missing")]
    public void An_unsafe_or_unusable_setting_is_named_and_no_secret_is_repeated(string keys, string fault)
    {
        var message = Assert.Throws<BadInputException>(() => Read(keys)).Message;

        Assert.Contains(fault, message);
        Assert.DoesNotContain("secret", message);
    }

    [Fact]
    public void A_key_that_belongs_to_another_certificate_is_named()
    {
        using var authority = new ClinicAuthority(_folder, "ca");
        _ = (authority.Issue("one", "home-1"), authority.Issue("other", "home-2"));

        var fault =
            Assert.Throws<BadInputException>(() => Read("Url=mqtts://localhost CertificateFile=one.crt KeyFile=other.key"));

        Assert.Contains("Mqtt:KeyFile", fault.Message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_password_file_from_Windows_gives_the_same_password(string encoding)
    {
        File.WriteAllText(_folder.PathOf("password"), "hästsko 7\r\n\r\n", System.Text.Encoding.GetEncoding(encoding));

        using var secrets = MqttSecrets.Load(Read("Username=u PasswordFile=password").Mqtt);

        Assert.Equal("hästsko 7"u8.ToArray(), secrets.Password);
    }

    private DeliverySettings Read(string mqttKeys) => SettingsSection.ReadAll(
        new ConfigurationBuilder().AddInMemoryCollection(mqttKeys.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2)).ToDictionary(pair => "Mqtt:" + pair[0], pair => (string?)pair[1])).Build(),
        _folder.PathOf("gateway.json"),
        DeliverySettings.Read);
}
