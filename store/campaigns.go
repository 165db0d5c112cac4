package store

import "context"

// Campaign is what the analyst calls a cluster of sites. Either text may be empty.
type Campaign struct {
	ID          int64
	Name, Actor string
}

func (c *Campaign) fields() []any { return []any{&c.ID, &c.Name, &c.Actor} }

// Campaigns returns every campaign, oldest first.
func (s *Store) Campaigns(ctx context.Context) ([]Campaign, error) {
	return list[Campaign](ctx, s, `SELECT id, name, actor FROM campaigns ORDER BY id`)
}

// PutCampaign changes a campaign, or adds one if its ID is 0, and pins to it
// those of the traits that no campaign has. One with neither name nor actor is removed.
func (s *Store) PutCampaign(ctx context.Context, c Campaign, traits []int64) error {
	return s.Tx(ctx, func(tx *Store) (err error) {
		switch {
		case c.Name == "" && c.Actor == "":
			if err := tx.exec(ctx, `UPDATE traits SET campaign_id = 0 WHERE campaign_id <> 0 AND campaign_id = $1`, c.ID); err != nil {
				return err
			}
			return tx.exec(ctx, `DELETE FROM campaigns WHERE id = $1`, c.ID)
		case c.ID == 0:
			c.ID, err = value[int64](ctx, tx, `INSERT INTO campaigns (name, actor) VALUES ($1, $2) RETURNING id`, c.Name, c.Actor)
		default:
			err = tx.mustChange(ctx, `UPDATE campaigns SET name = $2, actor = $3 WHERE id = $1`, c.ID, c.Name, c.Actor)
		}
		if err != nil {
			return err
		}
		return tx.exec(ctx, `UPDATE traits SET campaign_id = $1 WHERE campaign_id = 0 AND id IN `+numbers(traits), c.ID)
	})
}
