using System.Globalization;
using System.Text;
using CsCheck;
using PointMass.Data;

namespace PointMass.Tests.Data;

public sealed class ReaderPropertyTests
{
    private static readonly Gen<string> Argument = Gen.OneOfConst("data.csv", "data.txt", "data.R", "data.json", "y=data.csv");

    private static readonly Gen<string> Fragment = Gen.OneOfConst(
        "y", "t", "y[,1]", "1", "0", "2.5", "1,234", "-", "NA", "Total", "END", ",", ",", ";", "\t", " ", "\n", "\n", "\r",
        "\"", "'", "#", "\\", "\\ud800", "=", "<-", "(", ")", ")", "c(", "list(", "structure(", "matrix(", "cbind(", "t(",
        "rep(", ".Dim=", ":", "{", "}", "[", "]", "\"y\":", "null", "NaN", "sep=", "y <- ", "\uFEFF");

    [Fact]
    public void Any_bytes_give_data_or_a_located_error() =>
        ForAll(Gen.Select(Gen.Byte.Array[0, 40], Argument), 2_000, ReadOrRefuse);

    [Fact]
    public void Any_jumble_of_the_formats_gives_data_or_a_located_error() =>
        ForAll(Gen.Select(Fragment.Array[0, 14].Select(parts => Encoding.UTF8.GetBytes(string.Concat(parts))), Argument), 10_000,
            ReadOrRefuse);

    [Theory]
    [InlineData("y <- structure(c(1, NA, 3, 4), .Dim = c(2L, 2L))\nz <- cbind(rep(1, 2), 1:2, t(matrix(0, 1, 2)))", "data.R")]
    [InlineData("{\"y\": [[1, null], [3, 4]], \"rows\": [{\"t\": \"a\", \"z\": 1}]}", "data.json")]
    [InlineData("Title\n\nt;y[,1];y[,2]\n1;2,5;\"3\"\n;;\n2;NA;4\nTotal;2;7\n", "data.csv")]
    public void Any_slip_in_a_good_file_gives_data_or_a_located_error(string text, string argument) => ForAll(
        Gen.Select(Gen.Int[0, text.Length - 4], Gen.Int[0, 4], Fragment, (at, cut, fragment) =>
            (Encoding.UTF8.GetBytes(text.Remove(at, cut).Insert(at, fragment)), argument)),
        3_000,
        ReadOrRefuse);

    [Fact]
    public void A_damaged_workbook_gives_data_or_an_error()
    {
        byte[] good = Sample.Workbook([["t", "y"], [1, 2.5], [2, null]]);
        ForAll(
            Gen.Select(Gen.Int[0, good.Length - 1], Gen.Byte, (at, value) =>
                ((byte[])[.. good[..at], value, .. good[(at + 1)..]], "data.xlsx")),
            300,
            ReadOrRefuse);
    }

    [Theory]
    [InlineData("frame-version-2.rds", false)]
    [InlineData("frame-bzip2.rds", false)]
    [InlineData("frame-xz.rds", false)]
    [InlineData("list.rds", true)]
    [InlineData("workspace.RData", true)]
    public void A_damaged_R_file_gives_data_or_an_error(string file, bool unpack)
    {
        byte[] good = unpack ? Archive.Unpack(RSavedDataTests.Bytes(file), "", "")!.Value.Bytes : RSavedDataTests.Bytes(file);
        ForAll(
            Gen.Select(Gen.Int[0, good.Length - 1], Gen.Byte, Gen.Int[0, 9], (at, value, cut) =>
                (cut == 0 ? good[..at] : [.. good[..at], value, .. good[(at + 1)..]], file)),
            file.Contains("xz", StringComparison.Ordinal) || file.Contains("bzip2", StringComparison.Ordinal) ? 40 : 600,
            ReadOrRefuse);
    }

    [Theory]
    [InlineData(',', ".")]
    [InlineData('\t', ".")]
    [InlineData(';', ",")]
    public void Numbers_survive_being_written_and_read(char delimiter, string mark) => ForAll(
        Gen.Frequency((5, Gen.Double.Where(double.IsFinite)), (1, Gen.Const(double.NaN))).Array[1, 30],
        500,
        values =>
        {
            var format = new NumberFormatInfo { NumberDecimalSeparator = mark };
            string rows = string.Concat(values.Select((value, t) => $"{t}{delimiter}{value.ToString("E16", format)}\n"));
            Assert.Equal(values, Sample.Read($"t{delimiter}y\n{rows}").Find("y")!.Values);
        });

    // CsCheck's own Sample seeds only its first case.
    private static void ForAll<T>(Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(stream: 1, seed: 2023);
        for (int done = 0; done < count; done++)
        {
            check(cases.Generate(random, null, out _));
        }
    }

    private static void ReadOrRefuse((byte[] Bytes, string Argument) file)
    {
        var data = new DataCatalog();
        Attempt(() => Sample.Read(file.Bytes, file.Argument, data));
        foreach (string name in data.Names)
        {
            Attempt(() => Assert.Equal(
                data.Find(name)!.Dimensions.Aggregate(1, (size, extent) => size * extent), data.Find(name)!.Values.Length));
        }

        Attempt(() =>
            Assert.All(Sample.Warnings(data).Concat(data.Accounts.SelectMany(account => account.Describe())), Assert.NotEmpty));

        void Attempt(Action read)
        {
            var failure = Record.Exception(read);
            if (failure is not null && !(failure is InputException
                && failure.Message.StartsWith(DataFile.Parse(file.Argument).Path, StringComparison.Ordinal)))
            {
                Assert.Fail($"{file.Argument} holding {Convert.ToHexString(file.Bytes)}: {failure}");
            }
        }
    }
}
