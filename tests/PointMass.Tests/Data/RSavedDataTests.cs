using System.Buffers.Binary;
using System.IO.Compression;
using PointMass.Data;

namespace PointMass.Tests.Data;

/// <summary>The files were written by R itself, with <c>Saved/make-saved.R</c>.</summary>
public sealed class RSavedDataTests
{
    [Theory]
    [InlineData("frame-gzip.rds")]
    [InlineData("frame-bzip2.rds")]
    [InlineData("frame-xz.rds")]
    [InlineData("frame-version-2.rds")]
    public void A_data_frame_is_a_table_under_every_compression(string file)
    {
        var data = Read(file);
        Assert.Equal([1.5, double.NaN, 1120.25, 3], data.Find("y")!.Values);
        Assert.Equal([1, 0, double.NaN, 1], data.Find("seen")!.Values);
        Assert.Equal([2, 1, 2, 1], data.Find("site")!.Values);
        data.Set("y[site,year]");
        Assert.Equal([double.NaN, 1.5, double.NaN, 1120.25, 3, double.NaN], data.Find("y")!.Values);
        Assert.Equal("north, south", data.Find("y")!.LabelsOf(0)!.ToString());
    }

    [Fact]
    public void A_factor_of_numbers_gives_its_codes_with_a_warning()
    {
        var data = Read("frame-gzip.rds");
        Assert.Equal([1, 3, 2, 1], data.Find("depth")!.Values);
        Assert.Contains(Sample.Warnings(data), warning => warning.Contains("'depth' is a factor", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("list.rds")]
    [InlineData("workspace.RData")]
    public void Lists_give_their_members(string file)
    {
        var data = Read(file);
        Assert.Equal([3], data.Find("n")!.Values);
        Assert.Empty(data.Find("n")!.Dimensions);
        Assert.Equal([1, 2, 3], data.Find("t")!.Values);
        Assert.Equal([1, 2, 3], data.Find("sorted")!.Values);
        Assert.Equal([7], data.Find("k")!.Values);
        Assert.Equal([2, 2, 2], data.Find("cube")!.Dimensions);
        Assert.Equal([2, 2], data.Find("wide")!.Dimensions);
        Assert.Equal([1, 2, 3, 4, 5, 6], data.Find("grid")!.Values);
        Assert.Equal("1993", data.Find("grid")!.LabelsOf(1)!.At(3));
        Assert.Contains("'name' holds text", Assert.Throws<InputException>(() => data.Find("name")).Message);
    }

    [Fact]
    public void Code_in_a_workspace_is_passed_over()
    {
        var data = Read("workspace.RData");
        Assert.Equal([42], data.Find("last")!.Values);
        Assert.Contains("is not data", Assert.Throws<InputException>(() => data.Find("double_all")).Message);
        Assert.Null(data.Find("late"));
    }

    [Fact]
    public void Dates_and_time_series_keep_their_times()
    {
        Assert.Equal("2020-03-01", Read("dates.rds").Find("y")!.LabelsOf(0)!.At(3));
        Assert.Equal("2000-01", Read("series.rds", "y=").Find("y")!.LabelsOf(0)!.At(3));
    }

    [Theory]
    [InlineData("series.rds", "", "has no name. Give it one, as in y=series.rds")]
    [InlineData("list.rds", "y=", "holds a list or several objects")]
    [InlineData("frame-ascii.rds", "", "Save it without ascii = TRUE")]
    public void What_cannot_be_used_says_why(string file, string prefix, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(file, prefix)).Message);

    [Fact]
    public void Depth_and_size_are_limited()
    {
        const int List = 19, Real = 14, Null = 254;
        Assert.Contains("has no name", Refusal([.. Nest(RUnserializer.MaxDepth - 1), Null]));
        Assert.Contains($"nest more than {RUnserializer.MaxDepth} deep", Refusal([.. Nest(100_000), Null]));
        Assert.Contains("damaged or cut short", Refusal([Real, int.MaxValue, 0, 0]));
        Assert.Contains(
            "objects", Refusal([List, RUnserializer.MaxObjects, .. Enumerable.Repeat(Null, RUnserializer.MaxObjects)]));

        // 1:3 is stored as its length, its start and its step.
        byte[] list = Archive.Unpack(Bytes("list.rds"), "", "")!.Value.Bytes;
        int at = list.AsSpan().IndexOf(Convert.FromHexString("40080000000000003FF00000000000003FF0000000000000"));
        BinaryPrimitives.WriteDoubleBigEndian(list.AsSpan(at), 2e9);
        Assert.Contains("more than 50 million values", Assert.Throws<InputException>(() => Sample.Read(list, "x.rds")).Message);

        static IEnumerable<int> Nest(int depth) => Enumerable.Repeat(new[] { List, 1 }, depth).SelectMany(pair => pair);
    }

    [Fact]
    public void A_file_that_unpacks_beyond_the_limit_is_refused()
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            var block = new byte[1 << 20];
            for (int written = 0; written <= TextFile.MaxBytes; written += block.Length)
            {
                zip.Write(block);
            }
        }

        Assert.Contains("limit of 256 MB", Assert.Throws<InputException>(() => Sample.Read(packed.ToArray(), "x.rds")).Message);
    }

    internal static byte[] Bytes(string file) =>
        File.ReadAllBytes(Repository.PathOf("tests", "PointMass.Tests", "Data", "Saved", file));

    private static DataCatalog Read(string file, string prefix = "") => Sample.Read(Bytes(file), prefix + file);

    private static string Refusal(int[] words)
    {
        int[] all = [2, 0, 0, .. words];
        BinaryPrimitives.ReverseEndianness(all, all);
        byte[] bytes = [.. "X\n"u8, .. System.Runtime.InteropServices.MemoryMarshal.AsBytes(all.AsSpan())];
        return Assert.Throws<InputException>(() => Sample.Read(bytes, "x.rds")).Message;
    }
}
