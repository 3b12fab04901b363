package datafile

import (
	"math"
	"math/big"
	"math/bits"
)

// Reading a large table is mostly reading its numbers. This file reads the plain ones faster than
// strconv.ParseFloat does, with the same bits, and leaves to strconv all of which it is not sure.

// mostDigits fit in a uint64.
const mostDigits = 19

// tens[n] is 10ⁿ.
var tens = func() (powers [mostDigits + 1]uint64) {
	powers[0] = 1
	for n := 1; n < len(powers); n++ {
		powers[n] = 10 * powers[n-1]
	}
	return powers
}()

// parseDecimal reads a number like -12.5e-3 from a place on, and returns the place after it, or −1.
// The mark is its decimal point or comma, if that could be a separator of thousands, and otherwise 0.
// Before an exponent a point can only be decimal.
func parseDecimal(text []byte, at int, separator byte) (v float64, mark byte, end int) {
	var negative, mantissa uint64
	if at < len(text) && text[at] == '-' {
		negative = 1
	}
	at += int(negative)
	start := at
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		mantissa = 10*mantissa + uint64(text[at]-'0')
	}
	if at == start || at-start > mostDigits {
		return 0, 0, -1
	}
	exponent := 0
	if at < len(text) && (text[at] == '.' || text[at] == ',' && separator != ',') {
		mark = text[at]
		at++
		for {
			word := wordAt(text, at) ^ '0'*eachByte
			others := firstAbove(word, 9)
			if others == 0 && mantissa < tens[mostDigits-wordSize] {
				mantissa = mantissa*tens[wordSize] + eightDigits(word)
				exponent -= wordSize
				at += wordSize
				continue
			}
			n := bits.TrailingZeros64(others) / 8
			if mantissa >= tens[mostDigits-n] {
				return 0, 0, -1
			}
			mantissa = mantissa*tens[n] + eightDigits(word<<uint(8*(wordSize-n))) // zeros move in front
			exponent -= n
			at += n
			break
		}
	}
	const lowerCase = 'a' - 'A'
	if at < len(text) && (text[at]|lowerCase == 'e' || text[at]|lowerCase == 'd') { // Fortran writes D
		var written int
		written, at = parseExponent(text, at+1)
		exponent += written
		if mark == '.' {
			mark = 0
		}
	}
	magnitude, ok := nearestFloat(mantissa, exponent)
	if !ok {
		return 0, 0, -1
	}
	return math.Float64frombits(negative<<63 | magnitude), mark, at
}

// eightDigits returns the number whose digits are the bytes of a word, by joining neighbours three times.
func eightDigits(word uint64) uint64 {
	word = (10*word + word>>8) & 0x00ff00ff00ff00ff
	word = (100*word + word>>16) & 0x0000ffff0000ffff
	return (10000*word + word>>32) & 0xffffffff
}

// parseExponent reads a sign and a few digits, and returns the place after them, or −1.
func parseExponent(text []byte, at int) (exponent, end int) {
	const longest = 3
	sign := 1
	if at < len(text) && (text[at] == '-' || text[at] == '+') {
		sign = ',' - int(text[at]) // the comma lies between the two signs
		at++
	}
	for end = at; end < len(text) && text[end]-'0' <= 9; end++ {
		exponent = 10*exponent + int(text[end]-'0')
	}
	if end == at || end-at > longest {
		return 0, -1
	}
	return sign * exponent, end
}

// binaryPower is a power of ten, as leading·2^exponent. The 64 leading bits are rounded down.
type binaryPower struct {
	leading  uint64
	exponent int
}

// widestPower keeps far from overflow and from subnormal numbers.
const widestPower = 64

// binaryPowers[widestPower+n] is 10ⁿ.
var binaryPowers = func() (powers [2*widestPower + 1]binaryPower) {
	const scale = 64 + 4*widestPower // bits, so that the least power still has 64 before the point
	ten := big.NewInt(10)
	scaled := new(big.Int).Exp(ten, big.NewInt(widestPower), nil)
	scaled.Lsh(scaled, scale)
	for i := len(powers) - 1; i >= 0; i-- {
		dropped := scaled.BitLen() - 64
		leading := new(big.Int).Rsh(scaled, uint(dropped))
		powers[i] = binaryPower{leading: leading.Uint64(), exponent: dropped - scale}
		scaled.Quo(scaled, ten)
	}
	return powers
}()

// nearestFloat returns the bits of the float64 nearest to mantissa·10^exponent, after Eisel and Lemire.
// The high word of the product with the power's leading bits falls short of the truth by less than 2.
// That decides the rounding, unless the bits that are dropped are within 1 of a half: about once in 700.
func nearestFloat(mantissa uint64, exponent int) (_ uint64, ok bool) {
	const precision, bias = 53, 1023
	if mantissa == 0 {
		return 0, true
	}
	if exponent < -widestPower || exponent > widestPower {
		return 0, false
	}
	power := binaryPowers[widestPower+exponent]
	shift := bits.LeadingZeros64(mantissa)
	high, _ := bits.Mul64(mantissa<<(shift&63), power.leading)
	dropped := 63 - precision + high>>63
	half := uint64(1) << (dropped - 1)
	rest := high & (2*half - 1)
	if rest == half || rest == half-1 {
		return 0, false
	}
	significand := high>>dropped + rest>>(dropped-1)
	scale := power.exponent - shift + 64 + int(dropped) // the value is significand·2^scale
	// The significand's leading bit adds 1 to the exponent's field, or 2 if the rounding carried.
	return uint64(scale+precision-1+bias-1)<<(precision-1) + significand, true
}
