using BenchmarkDotNet.Attributes;
using Gateway.Sensors.Decoding;
using Gateway.Testing.Sensors;

namespace Gateway.Benchmarks.Sensors;

/// <summary>The cost of one sample, from wire bytes to SI units.</summary>
public class DecodeBenchmarks
{
    private readonly Decoded _output = new();
    private byte[][] _messages = [];
    private BytesHandler _push = _ => { };

    public static IEnumerable<string> Formats => WireFormats.All;

    [ParamsSource(nameof(Formats))]
    public string Format { get; set; } = "";

    [GlobalSetup]
    public void Encode() => (_messages, _push) = ([.. WireFormats.Messages(Format)], WireFormats.Decoder(Format, _output));

    [Benchmark(OperationsPerInvoke = WireFormats.Samples)]
    public int Decode()
    {
        _output.Samples.Clear();
        foreach (var message in _messages) _push(message);
        return _output.Samples.Count;
    }
}
