package carleman

// Used returns the data and their noise as the reconstruction used them: screened,
// and then binned. d and noise describe the samples as they were measured.
func (r *Result) Used(d *Data, noise Noise) (*Data, Noise, error) {
	if r == nil {
		return d, noise, nil
	}
	kept, err := r.Screening.Apply(d)
	if err != nil {
		return nil, Noise{}, err
	}
	binned, err := r.Binning.Apply(kept)
	if err != nil {
		return nil, Noise{}, err
	}
	return binned, r.Binning.Noise(noise), nil
}

// usedChange is Used for a change in the samples, which may be on the grid of the bins already.
func (r *Result) usedChange(change *Data) (*Data, error) {
	if r.Binning != nil && r.Binning.IsBinned(change) {
		return change, nil
	}
	kept, err := r.Screening.Apply(change)
	if err != nil {
		return nil, err
	}
	return r.Binning.ApplyToChange(kept)
}
