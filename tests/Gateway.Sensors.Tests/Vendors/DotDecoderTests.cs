using Gateway.Sensors.Decoding;
using Gateway.Sensors.MovellaDot;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Vendors;

/// <summary>No capture of a real DOT is to be had, so these bytes are written out from the vendor's specification.</summary>
public sealed class DotDecoderTests
{
    // 1, −2 and 9.5 m/s²; 90, −180 and 0 °/s; 4096, −2048 and 0 counts; padding.
    private const string Readings = "0000803f000000c000001841" + "0000b442000034c300000000" + "001000f80000" + "000000000000";

    [Fact]
    public void Mode_20_decodes_to_SI_across_the_wrap_of_its_clock()
    {
        var output = new Decoded();
        var decoder = new DotDecoder(output);
        decoder.PushMeasurement(Convert.FromHexString("f0d8ffff" + Readings));
        decoder.PushMeasurement(Convert.FromHexString("0b1a0000" + Readings));

        var sample = output.Samples[1];
        Assert.Equal(0.016667, sample.TimeS - output.Samples[0].TimeS, 1e-9);
        AssertNear(new(1, -2, 9.5), sample.AccelerationMps2);
        AssertNear(new(Math.PI / 2, -Math.PI, 0), sample.AngularRateRadps);
        AssertNear(new(50, -25, 0), sample.MagneticFieldUt);
    }
}
